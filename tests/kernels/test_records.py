import pytest

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.state import Scalars


class Tally(Scalars):
    limit: int
    moves: int = 0
    share: float = 0
    done: bool = False


def test_python_sees_what_a_kernel_writes():
    @kernel
    def move(tally):
        tally.moves += 1
        tally.share = tally.moves / tally.limit
        tally.done |= tally.moves == tally.limit

    tally, other = Tally(limit=4, moves=2), Tally(limit=4)
    move(tally)
    assert (tally.moves, tally.share, tally.done) == (3, 0.75, False)
    move(tally)
    assert tally.done
    assert other.moves == 0


@pytest.mark.parametrize(("values", "named"), [({}, "limit"), ({"limit": 1, "move": 2}, "move")])
def test_a_missing_or_unknown_field_is_named(values, named):
    with pytest.raises(TypeError, match=f"'{named}'"):
        Tally(**values)


@pytest.mark.parametrize("fields", [{"size": int}, {"label": str}])
def test_a_field_that_cannot_work_is_refused(fields):
    with pytest.raises(TypeError, match=f"Bad.{next(iter(fields))}"):
        type("Bad", (Scalars,), {"__annotations__": fields})
