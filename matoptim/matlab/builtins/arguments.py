"""inputParser."""

from ..declare import Gives, Topic, pairs_of
from ..errors import MatlabError
from ..values import Struct, Value, copy_of, is_text, text_of

topic = Topic("Cells, structs and functions")


class InputParser:
    _class = "inputParser"

    def __init__(self) -> None:
        self.Results = Struct()
        self.KeepUnmatched = False
        self._positional: list[str] = []
        self._defaults: dict[str, Value] = {}
        self._checks: dict[str, Value] = {}

    def addParameter(self, name: Value, default: Value, check: Value = None) -> None:
        self._defaults[text_of(name)] = copy_of(default)
        self._checks[text_of(name)] = check

    def addOptional(self, name: Value, default: Value, check: Value = None) -> None:
        self.addParameter(name, default, check)
        self._positional.append(text_of(name))

    def addRequired(self, name: Value, check: Value = None) -> None:
        self.addOptional(name, None, check)

    def parse(self, *arguments: Value) -> None:
        spelling = {name.lower(): name for name in self._defaults}
        rest, given = list(arguments), {}
        for name in self._positional:
            if rest and (self._defaults[name] is None or not (is_text(rest[0]) and str(rest[0]).lower() in spelling)):
                given[name] = rest.pop(0)
        for name, value in pairs_of(rest).items():
            if name in spelling:
                given[spelling[name]] = value
            elif not self.KeepUnmatched:
                raise MatlabError(f"'{name}' is not a recognized parameter.")
        for name, value in (self._defaults | given).items():
            verdict = self._checks[name](value) if name in given and self._checks[name] else None
            if value is None or (verdict is not None and not verdict):
                raise MatlabError(f"The value of '{name}' is missing or invalid.")
        self.Results = copy_of(Struct(dict(sorted((self._defaults | given).items()))))


topic.add("inputParser", InputParser)
topic.add("addParameter addParamValue", InputParser.addParameter, Gives.NOTHING, alike=False)
topic.add("addOptional", InputParser.addOptional, Gives.NOTHING, alike=False)
topic.add("addRequired", InputParser.addRequired, Gives.NOTHING)
topic.add("parse", InputParser.parse, Gives.NOTHING, alike=False)
