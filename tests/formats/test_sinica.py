import pytest

from crossparse.formats.brackets import parse_brackets
from crossparse.formats.sinica import parse_sinica, read_sinica, write_sinica
from crossparse.runtime.errors import InputError

TEXT = """#1 S(agent:NP(property:VH13:小|Head:Nab:鳥)|Head:VA4[+ASP]:唱歌)#。(PERIODCATEGORY)
#2 NP(head:Head:Nab:書)#
"""


def test_roles_become_function_tags_and_the_file_is_written_back_as_it_was(tmp_path):
    (tmp_path / "in").write_text(TEXT, encoding="utf-8")
    trees = read_sinica(tmp_path / "in")
    assert trees == parse_brackets(
        [
            "(S (NP-agent (VH13-property 小) (Nab-Head 鳥)) (VA4[+ASP]-Head 唱歌) (PUNCT 。))",
            "(NP (Nab-head:Head 書))",
        ]
    )
    write_sinica(trees, tmp_path / "out")
    assert (tmp_path / "out").read_text(encoding="utf-8") == TEXT


def test_big5_blank_lines_and_a_space_before_the_mark(tmp_path):
    (tmp_path / "in").write_bytes(
        "\r\n#7:7.[0] NP(Head:Nab:書)# ，(COMMACATEGORY)\r\n".encode("big5")
    )
    assert read_sinica(tmp_path / "in", encoding="big5")[0].words == ("書", "，")


def test_spaces_beside_bars_and_brackets_are_no_part_of_a_word():
    spaced = TEXT.replace("|", " | ").replace("鳥)", "鳥 )").replace("NP(", "NP( ")
    assert parse_sinica(spaced.splitlines()) == parse_sinica(TEXT.splitlines())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("just words", "not a tree"),
        ("(S (N a))", "no label"),
        ("NP(書)", "role:tag:word"),
        ("NP(Head:Nd:12:30)", "cannot hold a colon"),
        ("NP()", "empty"),
        ("NP(Head:N:a))", "closes nothing"),
        ("S(agent:NP(Head:N:a)", "every bracket closed"),
        ("NP(Head:N:a)|NP(Head:N:b)", "one tree"),
    ],
)
def test_a_faulty_line_is_named(tmp_path, line, cause):
    (tmp_path / "in").write_text(TEXT + line, encoding="utf-8")
    with pytest.raises(InputError, match=f"in, line 3: .*{cause}"):
        read_sinica(tmp_path / "in")


@pytest.mark.parametrize("text", ["(NP (N 12:30))", "(NP (N a|b))", "(N a)"])
def test_a_tree_that_the_notation_cannot_hold_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="tree 1 would not read back"):
        write_sinica(parse_brackets([text]), tmp_path / "out")
