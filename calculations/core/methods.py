from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from calculations.core.declarations import Declared, fields_of
from calculations.core.doubts import one_per_cell
from calculations.core.inputs import Input
from calculations.core.results import Result
from calculations.core.working import Output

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

    def run(self, data: Any) -> Result:
        return self.judge(self.input.read(data))

    def judge(self, given: InputT) -> Result:
        """Return the function's result, with the doubts that the input itself raises."""
        result = self.function(given)
        return result.model_copy(update={"doubts": one_per_cell(result.doubts + given.doubts())})
