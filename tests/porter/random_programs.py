"""Seeded programs that index, grow, delete and combine small arrays. A line that fails prints that it did.

They avoid what Octave reads in its own way: --x, masks on [], and deletions that change the number of dimensions.
"""

import random

ARRAYS = ["[1 2 3 4]", "[5; 6; 7]", "[1 2 3; 4 5 6]", "[2 -1; 1 3]", "7", "[]", "reshape(1:12, 2, 3, 2)"]
SUBSCRIPTS = [
    "1",
    "2",
    "k",
    "end",
    "end-1",
    "end+1",
    ":",
    "1:2",
    "2:end",
    "[2 1]",
    "[1; 2]",
    "end:-1:1",
    "k:k+1",
    "1:2:end",
]
OPERATORS = ["+", "-", ".*", "*", "./", ".^", ">", "==", "&", "|"]


def random_program(seed, count):
    pick = random.Random(seed).choice

    def indexed():
        subscripts = [pick(SUBSCRIPTS) for _ in range(pick([1, 1, 2, 2]))]
        return f"a({pick([', '.join(subscripts)] * 5 + ['a > 2'])})"

    def expression(depth):
        if not depth:
            return pick(["a", "b", "k", "2", "0.5", "b(1)", "(-k)"])
        left, right = expression(depth - 1), expression(pick(range(depth)))
        return pick(
            [f"{left} {pick(OPERATORS)} {right}", f"({left}) {pick(OPERATORS)} {right}", f"-({left})", f"({left})'"]
        )

    lines = []
    for number in range(count):
        action = pick(
            [
                f"a = {indexed()}",
                f"{indexed()} = {pick(['9', 'b', '[8 9]'])}",
                f"a = {expression(2)}",
                f"a = [a{pick(',;')} b]",
            ]
        )
        first = pick(ARRAYS[:5] if "." in action or ">" in action or "[a" in action else ARRAYS)
        if first in ARRAYS[:4]:
            deleted = pick([":, 1", "1, :", ":, [1 2]"] if first in ARRAYS[2:] else ["1", "[1 2]", "end", "a > 2"])
            action = pick([action] * 4 + [f"a({deleted}) = []"])
        body = (
            f"a = {first}; b = {pick(ARRAYS[:5])}; k = {pick('12')};\ntry, {action}; show(a), catch, show('fails'), end"
        )
        lines.append(f"function case{number}\n{body}\nend")
    calls = [f"case{number}" for number in range(count)]
    return "\n".join(["1;", *lines, *calls]) + "\n"
