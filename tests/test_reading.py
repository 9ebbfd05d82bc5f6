"""Coefficient files as people save them."""

import io
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import paperlib as pl

B, A = [Fraction(3, 2), Fraction(-1, 2), Fraction(2)], [Fraction(1), Fraction(1, 4), Fraction(3)]


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        path = tmp_path / "coefficients.csv"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        program = pl.read_operator(path, **options)._program
        a, b = zip(*(program.sites[s] for s in program.word), strict=True)
        return list(b), list(a)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "1.5,1\n-0.5,0.25\n2,3",
        "a,b\n1,1.5\n0.25,-0.5\n3,2\n",
        " A ; B \r\n1;1,5\r\n0,25;-0,5\r\n;\r\n3;2\r\n",
        "1,5\t1\r-0,5\t0,25\r2\t3\r",
        "1,5 1\n-0,5 0,25\n2 3\n",
        '"b","a"\n"1,5","1"\n"-0,5","0,25"\n"2","3"\n',
        "  1.5D+00   1.0d0\n −.5   2.5-001\n\n 4/2  +3.\n",
        "Run 7 of my chain, période 3\n\n# a remark\nb,a\n3/2,1\n-1/2,1/4\n# more\n2,3 # last\n",
        "2026 samples\nb\ta\n1.5\t1\t\n-0.5\t0.25\t\n2\t3\t\n",
        "My chain\n--------\n1.5, 1\n-0.5, 0.25\n2, 3\n",
        "My chain,\n1.5,1\n-0.5,0.25\n2,3\n",
        "# columns: a, b\n1 1.5\n0.25 -0.5\n3 2\n",
        "# a test\n1.5 1\n-0.5 0.25\n2 3\n",
        "# a b\n# made today\n1 1.5\n0.25 -0.5\n3 2\n",
        "n,hopping (eV),b_n\n1,1,1.5\n2,0.25,-0.5\n3,3,2\n",
        '"a" "b"\n"1" 1 1.5\n"2" 0.25 -0.5\n"3" 3 2\n',
        "0,1.5,1\n1,-0.5,0.25\n2,2,3\n",
        "sep=;\n;b;a\n;1,5;1\n;-0,5;0,25\n;2;3\n",
    ],
)
def test_two_columns(read, text):
    assert read(text) == (B, A)


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-0.5\n2\n",
        "1.5,-0.5,2",
        "1,5 -0,5 2\n",
        "# b\n1.5 -0.5 2\n",
        "b\n1,5\n-0,5\n2\n",
        '"1,5"\n"-0,5"\n2\n',
        "Level 5\n1.5,\n-0.5,\n2,\n",
        ",b\n0,1.5\n1,-0.5\n2,2\n",
    ],
)
def test_one_column_or_row(read, text):
    assert read(text) == (B, [1, 1, 1])


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    assert read("Chaîne – été\nb;a\n1,5;1\n-0,5;0,25\n2;3\n".encode(encoding)) == (B, A)


def test_what_numpy_and_pandas_write(read):
    table = np.array([B, A], dtype=float).T
    frame = pd.DataFrame({"a": table[:, 1], "b": table[:, 0]})
    for write in (
        lambda f: np.savetxt(f, table),
        lambda f: np.savetxt(f, table[:, ::-1], header="a, b", delimiter=","),
        lambda f: np.save(f, table),
        lambda f: np.save(f, frame.to_records(index=False)),
        lambda f: frame.to_csv(f),
        lambda f: frame.to_csv(f, sep="\t"),
        lambda f: frame.to_csv(f, sep=";", decimal=",", index=False),
        lambda f: f.write(frame.to_string().encode()),
        lambda f: pd.DataFrame(table).to_csv(f),
    ):
        write(stream := io.BytesIO())
        assert read(stream.getvalue()) == (B, A)


def test_every_digit_is_kept(read):
    digits = "0.1234567890123456789012345678901234567891"
    assert read(f"{digits}\n1\n")[0] == [Fraction(digits), 1]


def test_flags_settle_what_is_ambiguous(read):
    assert read("1,5\n2,5\n", decimal="comma") == ([1.5, 2.5], [1, 1])
    assert read("1,5\n2,5\n", decimal="point") == ([1, 2], [5, 5])
    assert read("0 5\n1 6\n2 7\n", columns=["index", "b"]) == ([5, 6, 7], [1, 1, 1])
    assert read("name,x,y\nleft,1,2\nright,3,4\n", columns="skip,a,b") == ([2, 4], [1, 3])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("1,5\n2,5\n", "line 1.*--decimal"),
        ("2\n1,5\n", "line 2.*--decimal"),
        ('"1,234"\n"2,500"\n', "line 1.*thousands"),
        ("1,5;1\n2.5;1\n", "line 1.*decimal points too"),
        ("b,a\n1,2\n3,\n", "line 3.*empty"),
        ("b,a\n1,\n3,\n", "line 2.*1 cell"),
        (",1.5\n2,3\n", "line 1.*empty"),
        ("1\t\n\t2\n", "line 1.*empty"),
        ('1\n""\n2\n', "line 2.*empty"),
        ("1 2\n3\n", "line 2.*equally long"),
        ("1\nabc\n2\n", "line 2.*'abc'"),
        ("b\nabc\n2\n", "line 2.*'abc'"),
        ("nan\n1\n2\n", "line 1.*'nan'"),
        ("#N/A\n1\n2\n", "line 1.*#N/A"),
        ("*******\n1\n2\n", "line 1"),
        ("1.2.3\n1\n2\n", "line 1"),
        ("ca. 1.5\n1\n2\n", "line 1"),
        ("sqrt(2)\n1\n2\n", "line 1"),
        ("# x V\n0.5 3\n1.0 4\n", "line 1.*--columns"),
        ("Hopping Energy\n0.5 3\n1.0 4\n", "line 1.*--columns"),
        ("# b\n1.5\n2.5\n# a\n1\n2\n", "line 4.*side by side"),
        ("# paperlib format: 1\nlower,upper,width\n", "paperlib.load"),
        ("O.5\n1\n2\n", "line 1"),
        ("abc,1.5\n1,2\n", "line 1.*'abc'"),
        ("1\n2\ntotal\n", "line 3"),
        ("1\n1e999999999\n", "line 2.*1e300"),
        ("x,y\n1.5,2\n3,4\n", "line 1.*--columns"),
        ("b,weight\n1.5,2\n3,4\n", "line 1.*--columns"),
        ("a\n1\n2\n", "line 1.*not b"),
        ("0 5\n1 6\n2 7\n", "line 1.*index"),
        ("n,b\n1,5.5\n3,6\n", "line 3.*may be lost"),
        ("5 2 3\n4 5 6\n", "line 1.*3 columns"),
        ("", "no rows"),
        (b"PK\x03\x04", "save it as CSV"),
        (b"\x93NUMPY\x01\x00\x04\x00{'a'", "damaged"),
        pytest.param("1\n" * 300_000, "limit of 200,000", id="rows"),
        pytest.param("1 " * 300_000, "limit of 200,000", id="cells"),
        # The limit comes before any cell is read, so the bad last one is never reached.
        pytest.param("1\n" * 200_000 + "x", "limit of 200,000", id="one row too many"),
        pytest.param("1 " * 200_000 + "x", "limit of 200,000", id="one cell too many"),
        pytest.param("1" * 300_000, "limit of 10,000 digits", id="digits"),
    ],
)
def test_refusals_give_the_line_and_the_cause(read, data, message):
    with pytest.raises(ValueError, match=message):
        read(data)


@pytest.mark.parametrize(
    "array",
    [
        np.ones((2, 5)),
        np.c_[range(3), [5, 6, 8]],
        np.ones((2, 2, 2)),
        np.array([1j]),
        np.array([None]),
        np.empty(0),
    ],
)
def test_unfit_arrays_are_refused(read, array):
    np.save(stream := io.BytesIO(), array)
    with pytest.raises(ValueError, match=r"coefficients\.csv: "):
        read(stream.getvalue())


def test_the_numbers_written_come_back_or_there_is_a_clear_error(read):
    rng, accepted = random.Random(0), 0
    for _ in range(1500):
        width, K = rng.randint(1, 2), rng.randint(2, 5)
        mark, comma = rng.choice([",", ", ", ";", "\t", " ", "   "]), rng.random() < 0.3
        style = rng.choice(["{:.3f}", "{:.6e}", "{:g}"])
        values = [[Fraction(rng.randint(-40, 40), 8) for _ in range(width)] for _ in range(K)]
        rows = [[style.format(float(x)) for x in row] for row in values]
        if comma:
            quote = '"' * (width > 1 and "," in mark)
            rows = [[quote + x.replace(".", ",") + quote for x in row] for row in rows]
        broken = rng.random() < 0.3
        if broken:
            rows[rng.randrange(K)][rng.randrange(width)] = rng.choice(["NaN", "1..2", "?", "3x"])
        header = rng.choice([[], [mark.join("ba"[:width])], ["# " + mark.join("BA"[:width])]])
        lines = [*rng.choice([[], ["A longer title"], ["# note", ""]]), *header]
        text = rng.choice(["\n", "\r\n", "\r", "\n\n"]).join([*lines, *map(mark.join, rows)])
        try:
            b, a = read(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
        except ValueError as error:
            assert "line" in str(error) and (broken or not header or "thousands" in str(error)), (
                text
            )
        else:
            assert not broken, text
            assert (b, a) == ([x[0] for x in values], [x[1] if width > 1 else 1 for x in values]), (
                text
            )
            accepted += 1
    assert accepted > 900


def test_garbage_never_gives_a_traceback(read):
    rng = random.Random(1)
    pieces = [*"0123,,;.\t\n\n\n \"'#-e/ab", "\0", "é", "nan", "index", "\r", "\x0c"]
    for _ in range(4000):
        text = "".join(rng.choices(pieces, k=rng.randint(0, 14)))
        try:
            b, a = read(text)
            assert len(b) == len(a) > 0
        except ValueError as error:
            assert any(word in str(error) for word in ("line ", "no rows", "not text")), text
