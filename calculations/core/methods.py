from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from calculations.core.declarations import Declared, fields_of
from calculations.core.doubts import one_per_cell
from calculations.core.inputs import Input
from calculations.core.results import Result
from calculations.core.uncertainty.budgets import with_uncertainty
from calculations.core.uncertainty.influences import Accuracies, Influence
from calculations.core.working import Output

ACCURACY = "accuracy"

InputT = TypeVar("InputT", bound=Input)


@dataclass(frozen=True)
class Method(Generic[InputT]):
    """A typed input and a pure function: the one source of every verdict."""

    key: str
    title: str
    clause: str
    input: type[InputT]
    function: Callable[[InputT], Result]
    outputs: tuple[Output, ...] = ()
    # Computed for each row of the input's table.
    columns: tuple[Output, ...] = ()
    # Raised whenever the same input would give another result.
    version: int = 1

    @property
    def quantities(self) -> dict[str, Declared | Output]:
        """Its single inputs and its values, by name."""
        inputs = {name: field for name, field in fields_of(self.input).items() if not field.columns}
        return {**inputs, **{output.name: output for output in self.outputs}}

    def run(self, data: Any, influences: Sequence[Influence] = ()) -> Result:
        """Judge the data. `influences`, or an `accuracy` in the data, give it uncertainties."""
        accuracy = None
        if isinstance(data, dict) and ACCURACY not in fields_of(self.input):
            data = dict(data)
            accuracy = data.pop(ACCURACY, None)
        given = self.input.read(data)
        if accuracy is not None:
            influences = [*influences, *Accuracies.read({ACCURACY: accuracy}).influences_on(given)]
        return with_uncertainty(self.judge(given), self.function, given, influences)

    def judge(self, given: InputT) -> Result:
        """Return the function's result, with the doubts that the input itself raises."""
        result = self.function(given)
        return result.model_copy(update={"doubts": one_per_cell(result.doubts + given.doubts())})
