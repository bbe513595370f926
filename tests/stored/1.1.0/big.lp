max a
st
 cap: a <= 1e+30
end
