import pytest

from pipeline.cli import main
from pipeline.synthesis.chains import link_sets


@pytest.mark.parametrize(
    ("links", "mobility", "count"),
    [(4, 1, 1), (6, 1, 2), (8, 1, 16), (10, 1, 230), (5, 2, 1), (7, 2, 3), (5, 1, 0)],
)
def test_the_known_counts(links, mobility, count):
    assert sum(len(found.chains) for found in link_sets(links, mobility)) == count


def test_the_link_sets_of_eight_links():
    found = {tuple(found.counts.items()): len(found.chains) for found in link_sets(8, 1)}
    assert {key: count for key, count in found.items() if count} == {
        ((2, 4), (3, 4)): 9,
        ((2, 5), (3, 2), (4, 1)): 5,
        ((2, 6), (4, 2)): 2,
    }
    assert len(found) == 5


def test_the_command_lists_and_refuses(capsys):
    assert main(["chains", "--links", "6"]) == 0
    assert "7 joints, 2 distinct chains\n" in capsys.readouterr().out
    assert main(["chains", "--links", "40"]) == 2
    assert "3 to 10" in capsys.readouterr().err
