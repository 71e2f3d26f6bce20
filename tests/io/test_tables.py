"""Files as people save them give the same table, or a message that names the cause."""

import datetime
import io
import pickle
import time
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import survlib as sl
from survlib.io import limits

PLAIN = "id,name,months,died\n007,José,2.5,1\n012,Müller,1100,0\n013,Lee,7.25,1\n"
TABLE = {"id": ["007", "012", "013"], "name": ["José", "Müller", "Lee"], "months": [2.5, 1100, 7.25], "died": [1, 0, 1]}
EUROPEAN = PLAIN.replace(",", ";").replace(".", ",")
ROWS = [list(TABLE), *map(list, zip(*TABLE.values(), strict=True))]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    file = tmp_path_factory.mktemp("tables") / "data.csv"

    def read(content, **options):
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return sl.read_table(file, **options)

    return read


def workbook(cells=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for address, value in (cells or {}).items():
            sheet[address] = value
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_sheet_edited(content, edit):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["xl/worksheets/sheet1.xml"] = edit(members["xl/worksheets/sheet1.xml"])
    return zipped(**members)


def open_document(rows):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<office:spreadsheet><table:table table:name="A">{body}</table:table></office:spreadsheet>',
    }
    return zipped(**members)


SAME_TABLE = {
    "open document": open_document(ROWS),
    "plain": PLAIN,
    **{name: PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "windows": PLAIN.replace("\n", "\r\n") + "\x1a",
    "old mac": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", " | "),
    "semicolons": EUROPEAN,
    "excel hint": "sep=;\n" + EUROPEAN,
    "thousands": PLAIN.replace("1100", '"1,100"'),
    "european thousands": EUROPEAN.replace("1100", "1.100"),
    "spaced thousands": EUROPEAN.replace("1100", "1\u202f100"),
    "title": "Ward 4\n\n" + PLAIN,
    "title with commas": "Ward 4, north wing, exported 2020\n" + PLAIN,
    "padded title": "Ward 4;;;\nExported;2020-01-01;;\n;;;\n" + EUROPEAN,
    "blank rows": "\n" + PLAIN.replace("\n", "\n,,,\n \n"),
    "blank columns": "".join(f",{line},,\n" for line in PLAIN.splitlines()),
    "spaces": PLAIN.replace(",", " ,\u00a0"),
    "quoted and spaced": PLAIN.replace("Lee", ' "Lee" '),
    "decomposed and full width": PLAIN.replace("é", "e\u0301\u200b").replace("2.5", "２．５"),
    "totals and footnote": PLAIN + "Total,,1109.75,2\n\nSource: the ward book\n",
    "workbook": workbook(Data=ROWS),
    "workbook with title and notes": workbook(Notes=[["Read me"]], Data=[["Ward 4"], [], *ROWS], Empty=[]),
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_every_form_gives_the_same_table(read, form):
    table = read(SAME_TABLE[form])
    assert table.to_dict("list") == TABLE
    assert table["died"].dtype == np.int64


def test_what_was_passed_over_is_listed_and_rows_can_carry_their_lines(read):
    table = read("Ward 4\n\n" + PLAIN + "Total,,1109.75,2\n", line_numbers=True)
    assert table.attrs["skipped"] == ["line 1: 'Ward 4'", "line 7: 'Total 1109.75 2'"]
    assert table.index.tolist() == [4, 5, 6]


def test_subjects_are_never_taken_for_titles_or_totals(read):
    assert len(read("surgery,months\nTotal,4\nPartial,5\nTotal,6\n")) == 3
    assert len(read("time,status,note\nNA,dead,none\n4,dead,\n5,alive,\n")) == 3
    assert len(read("id,name\nab,Ann\n12,Bo\n13,Cy\n", text=True)) == 3
    assert read('"","time"\n"1",4\n"2",5\n').to_dict("list") == {"column 1": [1, 2], "time": [4, 5]}


@pytest.mark.parametrize(
    ("content", "message", "option", "column", "expected"),
    [
        (PLAIN.encode("cp1252"), "encoding='cp1252'  reads '007,José", {"encoding": "cp1252"}, "name", TABLE["name"]),
        ("a,b\nЖук,1\n".encode("cp1251"), "encoding='cp1251'  reads 'Жук", {"encoding": "cp1251"}, "a", ["Жук"]),
        ("a;b\n1.234;1\n987;0\n", "decimal=','  reads it as 1234", {"decimal": ","}, "a", [1234, 987]),
        ("a\tb\n1,234\t1\n", "decimal=','  reads it as 1.234", {"decimal": "."}, "a", [1234]),
        ('a,b\n"1,234",1\n', "decimal='.'  reads it as 1234", {"decimal": ","}, "a", [1.234]),
        ("Trial,final\na,b\n4,1\n5,0\n", "header=2  takes the names from 'a, b'", {"header": 2}, "a", [4, 5]),
        ("a,2019,2020\n4,1,2\n", "looks like data", {"header": 1}, "2020", [2]),
        (workbook(Old=ROWS, New=ROWS[:2]), "sheet='New'", {"sheet": "new"}, "id", ["007"]),
    ],
    ids=["cp1252", "cp1251", "point", "comma", "quoted comma", "two headers", "no header", "two sheets"],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, content, message, option, column, expected):
    with pytest.raises(sl.InputError, match=message) as caught:
        read(content)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    assert read(content, **option)[column].tolist() == expected


def test_other_columns_settle_the_decimal_mark(read):
    assert read("a;b\n1.234;0,5\n")["a"].tolist() == [1234]
    assert read("a;b\n1.234;0.5\n")["a"].tolist() == read("a,b\n1.234,1\n")["a"].tolist() == [1.234]


def test_types_of_columns(read):
    table = read("n,code,flag,arm,odd\nNA,12345678901234567,TRUE,n/a,1\n−2,1,false,None,<5\n")
    assert np.isnan(table["n"][0]) and table["n"][1] == -2
    assert table["code"].tolist() == ["12345678901234567", "1"] and table["flag"].tolist() == [True, False]
    assert table["arm"].isna().tolist() == [True, False] and table["odd"].tolist() == ["1", "<5"]
    table = read("region,age\nNA,999\nEU,50\n", missing=[999])
    assert table["region"].tolist() == ["NA", "EU"] and table["age"].isna().tolist() == [True, False]


def test_a_workbook_keeps_its_numbers_and_dates(read):
    day = datetime.date(2020, 4, 3)
    table = read(workbook(Data=[["x", "t", "from", "to"], [1.234, 1.234, day, "2020-04-05"], [2, "12+", day, day]]))
    assert table["x"].tolist() == [1.234, 2] and sl.split_plus(table["t"])["time"].tolist() == [1.234, 12]
    assert sl.time_between("from", "to", data=table).tolist() == [2, 0]


def test_rosters_as_text(read):
    assert read("id\n007\n\n 12 \nNA\n", text=True).to_dict("list") == {"id": ["007", "12", "NA"]}
    canvas = 'Student,ID,SIS User ID,Quiz (1)\n    Points Possible,,,10.00\n"Lee, Ann",41,007,\n'
    assert read(canvas, text=True).to_numpy().tolist() == [
        ["Points Possible", "", "", "10.00"],
        ["Lee, Ann", "41", "007", ""],
    ]
    assert read(workbook(Class=[["id"], [20200123], ["007"]]), text=True)["id"].tolist() == ["20200123", "007"]
    assert list(read("Class list, autumn\nid,name,email\nab,Ann,a@x\ncd,Bo,b@x\n", text=True)) == [
        "id",
        "name",
        "email",
    ]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("time,died\n", {}, "no rows"),
        ("a,b\n1,2\n3,4,5\n6,7\n", {}, "Line 3 has 3 cells"),
        ('a,b\n1,"x\n3,y\n', {}, "starts on line 2"),
        ("a,a\n1,2\n", {}, "Two columns are named 'a'"),
        ("<html><table>", {}, "web page"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(1, 256)), {}, "control character"),
        (zipped(letter="Dear all"), {}, "cannot be read"),
        (workbook(Data=ROWS)[:900], {}, "cannot be read"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), {}, "cannot be read"),
        (workbook(Data=ROWS), {"sheet": "Dta"}, "sheet='Data'"),
        (PLAIN, {"encoding": "klingon"}, "encoding cannot be"),
        (PLAIN, {"encoding": "ascii"}, "Line 2 is not valid ascii"),
        (PLAIN, {"separator": "::"}, "one character"),
        (PLAIN, {"decimal": ";"}, "decimal cannot be"),
        (PLAIN, {"header": 9}, "header is 9"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals(read, content, options, message):
    with pytest.raises(sl.InputError, match=message):
        read(content, **options)


def test_paths_that_are_not_files(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv", "a\0b", None):
        with pytest.raises(sl.InputError, match=r"cannot be opened|must be the name"):
            sl.read_table(path)


def test_what_is_too_large_is_refused_at_once(read, tmp_path):
    large, bomb = tmp_path / "large.csv", tmp_path / "bomb.xlsx"
    with large.open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("x", "w") as part:
        for _ in range(251):
            part.write(bytes(limits.MEGABYTE))
    sparse = workbook({"XFD1048576": 1}, Data=ROWS)
    started = time.process_time()
    for attempt, message in [
        (lambda: sl.read_table(large), "limit of 50 MB"),
        (lambda: sl.read_table(bomb), "unpacks to 251 MB"),
        (lambda: read(sparse), "row 1,048,576 and column 16,384"),
        (lambda: read("a," * 3000), "2,000 columns"),
        (lambda: read("1\n" * 5_000_001), "5,000,000 cells"),
    ]:
        with pytest.raises(sl.InputError, match=message):
            attempt()
    assert time.process_time() - started < 2


def test_a_sprawling_sheet_written_another_way_is_refused_too(read):
    content = with_sheet_edited(workbook({"AZ100000": 1}, Data=ROWS), lambda xml: xml.replace(b"<c r=", b"<c  r="))
    with pytest.raises(sl.InputError, match="row 100,000 and column 52"):
        read(content)


def assert_table_or_input_error(read, content, **options):
    try:
        table = read(content, **options)
    except sl.InputError as error:
        assert len(str(error)) > 20
    else:
        assert table.size > 0 and table.columns.is_unique
        assert not options.get("text") or all(type(cell) is str and cell == cell.strip() for cell in table.values.flat)


PIECES = [*',;\t|"\n\n\n\r .-+0123é\0\ufeff', "1.234", "1e999", "NA", "time", "Total", "sep=", "true", "a b c", "\n\n"]


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=40).map("".join),
    st.sampled_from(["utf-8", "utf-8", "utf-16", "utf-16-be", "cp1252"]),
    st.fixed_dictionaries(
        {},
        optional={
            "text": st.booleans(),
            "header": st.integers(0, 3),
            "decimal": st.sampled_from(".,"),
            "separator": st.characters(),
            "encoding": st.sampled_from(["cp1252", "utf-16", "hex", "idna", "unicode_escape"]),
        },
    ),
)
def test_any_text_gives_a_table_or_an_input_error(read, text, encoding, options):
    assert_table_or_input_error(read, text.encode(encoding, errors="replace"), **options)


@given(st.binary(max_size=200))
def test_any_bytes_give_a_table_or_an_input_error(read, content):
    assert_table_or_input_error(read, content)


@settings(max_examples=25)
@given(st.integers(0, 1200), st.sampled_from([b"", b"9999999", b"<", b'"', b"\xff"]), st.booleans())
def test_a_damaged_workbook_gives_a_table_or_an_input_error(read, at, patch, inside):
    def damage(content):
        return content[:at] + patch + content[at + 1 :]

    content = SAME_TABLE["workbook"]
    assert_table_or_input_error(read, with_sheet_edited(content, damage) if inside else damage(content))


@given(
    st.lists(st.tuples(st.integers(-(10**6), 10**6), st.integers(0, 999)), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")]),
)
def test_numbers_are_read_exactly_or_asked_about(read, pairs, style):
    separator, decimal = style
    numbers = [thousandths / 1000 for thousandths, _ in pairs]
    lines = [f"{x:.3f}{separator}{k}".replace(".", decimal) for x, (_, k) in zip(numbers, pairs, strict=True)]
    content = "\n".join([f"x{separator}k", *lines])
    try:
        table = read(content)
    except sl.InputError as error:
        assert f"decimal={decimal!r}" in str(error)
        table = read(content, decimal=decimal)
    assert table["x"].tolist() == numbers
