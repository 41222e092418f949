"""Files that other programs write, and what a reader must not pass over."""

import bz2
import lzma
from itertools import permutations

import pytest

MPS = """NAME
OBJSENSE MAX
ROWS
 N worth
 L room
COLUMNS
 m 'MARKER' 'INTORG'
 a worth 90 room 25
 b worth 40 room 8
 c worth 30 room 5
 m 'MARKER' 'INTEND'
RHS
 r room 32
BOUNDS
 BV s b
 BV s c
{}ENDATA
"""
LP = "Maximize\n 3 x + 2 y\nSubject To\n c: 2 x + 3 y <= 41\n{}\nBounds\n x <= 10\nGenerals\n x y\nBinaries\n b\nEnd\n"


@pytest.fixture
def solve(cats, tmp_path):
    def call(data, *words, code=0):
        (tmp_path / "model").write_bytes(data.encode() if isinstance(data, str) else data)
        return cats("solve", "model", *words, *["--json"] * (not code), code=code)

    return call


@pytest.mark.parametrize(("bound", "best"), [("FX s a 0", 70), ("UP s a 0", 70), ("LO s a 1", 120)])
def test_a_binary_stays_fixed_in_any_order_and_through_strengthen(solve, cats, bound, best):
    for lines in permutations([bound, "BV s a"]):
        assert solve(MPS.format("".join(f" {x}\n" for x in lines)))["objective"] == best
        for out in ("out.mps", "out.lp"):
            cats("strengthen", "model", out, "--method", "counts_cats")
            assert cats("solve", out, "--json")["objective"] == best


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MPS.format("INDICATORS\n OI room b 1\n"), "OI (only if)"),
        (MPS.format("INDICATORS\n FF room b 1\n"), "FF (if and only if)"),
        (MPS.format("INDICATORS\n IF room b 1\n IF room c 1\n"), "an indicator already"),
        (MPS.format("") + "NAME\nQMATRIX\n a a 1\nENDATA\n", "QMATRIX after ENDATA"),
        (MPS.format("").replace("OBJSENSE MAX", "OBJSCALE\n -1"), "'OBJSCALE'"),
        (LP.format(" i: b = 1 <- x + y <= 3"), "<- (only if)"),
        (LP.format(" i: b = 1 <-> x + y <= 3"), "<-> (if and only if)"),
        ("max: 9 a + 4 b;\nc1: 4 a + 7 b <= 9;\nbin a, b;\n", "lp_solve's dialect"),
        ("META\nkey;value\nbudget;9\nPROJECTS\nid;cost;votes\n1;4;3\nVOTES\n", "Pabulib"),
        (
            "5 30\n31 44 18 27 52\n11 17 8 12 21\n",
            "fits no layout that CATS reads. Name one with --format",
        ),
    ],
)
def test_what_is_not_read_is_refused_by_name(solve, text, message):
    assert message in solve(text, code=2)


@pytest.mark.parametrize("level", ["", " 2"])
def test_lazy_constraints_hold_whatever_their_level(solve, level):
    assert solve(LP.format(f"Lazy Constraints{level}\n x + y <= 6"))["objective"] == 18


@pytest.mark.parametrize("packing", [bz2, lzma])
def test_packed_files_are_read_and_damaged_ones_named(solve, packing):
    data = packing.compress(MPS.format("").encode())
    assert solve(data)["objective"] == 120 and "cut short or damaged" in solve(data[:-9], code=2)


def test_a_guessed_layout_is_named_with_the_way_to_swap_its_columns(solve):
    text = "4 12\n3 40\n7 95\n5 60\n9 80\n"
    guessed = solve(text)
    assert guessed["layout"].startswith("plain") and guessed["objective"] == 0
    assert "profit, weight" in guessed["layout"]
    assert solve(text, *guessed["layout"].partition("To swap: ")[2].split())["objective"] == 155


def test_two_long_rows_without_headings_raise_a_question(solve):
    words = ["--capacity", "15", "--profit-column", "0", "--weight-columns", "1"]
    assert "on its side?" in solve("30,14,16,9,22,41\n6,3,4,2,5,9\n", *words, code=2)
    assert solve("profit,30,14,16,9,22,41\nweight,6,3,4,2,5,9\n", *words[:2])["objective"] == 71


def test_p_median_distances_are_rounded_down(solve):
    found = solve("1\n1 3\n3 1 9\n1 0 0 2\n2 1 1 3\n3 3 2 4\n")
    assert (found["layout"][:4], found["objective"], found["known_value"]) == ("cpmp", 3, 3)
