import pickle

import pytest

import pdist

CONTENT = "nonbasis: д ж\n0 1 2\n1 -1 -1\n".encode("cp1251")


def test_read_and_parse_use_encoding(tmp_path):
    path = tmp_path / "names.dic"
    path.write_bytes(CONTENT)
    program = pdist.read(path, encoding="windows-1251")
    assert program.nonbasis == ("д", "ж")
    assert pickle.loads(pickle.dumps(program)).nonbasis == ("д", "ж")
    assert pdist.parse(CONTENT, encoding="windows-1251").nonbasis == ("д", "ж")


def test_invalid_byte_error_names_line_and_keyword():
    with pytest.raises(pdist.InputError, match=r":1:11: invalid byte 0xe4.*encoding"):
        pdist.parse(CONTENT)


def test_parse_rejects_encoding_for_str():
    with pytest.raises(TypeError, match="encoding"):
        pdist.parse("0 1\n1 -1\n", encoding="windows-1251")


def test_check_uses_encoding(tmp_path):
    path = tmp_path / "names.dic"
    path.write_bytes(CONTENT)
    pdist.check(path, "bland", update=True, encoding="windows-1251")
    assert "ж" in (tmp_path / "names.dist").read_text(encoding="utf-8")


def test_check_and_bounds_name_encoding_keyword(tmp_path):
    path = tmp_path / "names.dic"
    path.write_bytes(CONTENT)
    with pytest.raises(pdist.Error, match="set encoding to"):
        pdist.check(path, "bland", update=True)
    with pytest.raises(pdist.InputError, match="set encoding to"):
        pdist.bounds(define=path)


@pytest.mark.parametrize("prefix", ["", "x"])
@pytest.mark.parametrize("keyword", ["count", "seed"])
def test_quoted_value_is_truncated_at_character_boundary(example, keyword, prefix):
    with pytest.raises(pdist.InputError, match="жж'"):
        pdist.mean(example, **{keyword: prefix + "ж" * 200})
