# Completion for pdist. Commands, options, rules and families are read from its output.
_pdist()
{
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]}
    local pdist=${COMP_WORDS[0]} command=${COMP_WORDS[1]} candidates= prefix=
    if ((COMP_CWORD == 1)); then
        candidates="--help --version $("$pdist" --help | sed -n 's/^  \([a-z]*\)  *[A-Z].*/\1/p')"
    elif [[ $previous == --rule || $previous == --rules || $previous == --inner ]]; then
        [[ $current == *,* ]] && prefix=${current%,*}, current=${current##*,}
        candidates=$("$pdist" rules --format csv | sed '1d; s/,.*//')
    elif [[ $previous == --format ]]; then
        candidates=$("$pdist" "$command" --help 2>/dev/null | sed -n 's/^  --format F *\(.*\) (.*/\1/p' | tr -d ,)
    elif [[ $current == -* ]]; then
        candidates=$("$pdist" "$command" --help 2>/dev/null | sed -n 's/^  \(-., \)\{0,1\}\(-[-a-z]*\).*/\2/p')
    elif [[ $previous == gen || $previous == sweep ]]; then
        candidates=$("$pdist" gen --help | sed -n 's/^  \.[a-z]*: //p' | tr -d ,)
    fi
    COMPREPLY=($(compgen -P "$prefix" -W "$candidates" -- "$current"))
    if [[ $previous == sweep && $current != -* ]]; then
        compopt -o filenames 2>/dev/null
        local file # the bash of macOS has no mapfile
        while IFS= read -r file; do COMPREPLY+=("$file"); done < <(compgen -f -- "$current")
    fi
}
complete -o default -F _pdist pdist
