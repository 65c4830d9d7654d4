"""Answers the tests' questions with CPython's own parser.

`files` prints the paths of the library, its tests and the installed packages. The other commands
read texts from standard input, each ended by a NUL byte, and print one line for each.
"""

import ast
import itertools
import pathlib
import sys
import sysconfig
import warnings

OPERATIONS = (
    ast.Attribute, ast.Await, ast.BinOp, ast.BoolOp, ast.Call, ast.Compare, ast.IfExp, ast.Lambda,
    ast.NamedExpr, ast.Slice, ast.Subscript, ast.UnaryOp,
)


def files():
    folders = {sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")}
    return sorted({path for folder in folders for path in pathlib.Path(folder).rglob("*.py")})


def parse(text):
    """The tree, or the reason why there is none. A coding comment is ignored, as it is in a `str`."""
    try:
        return ast.parse(text.decode("utf-8-sig"))
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        return getattr(error, "msg", None) or repr(error)


def verdict(text):
    """An empty line, or the error."""
    tree = parse(text)
    return " ".join(tree.split()) if isinstance(tree, str) else ""


def groups(text):
    """The kind and the byte range of each operation, which together say how operations group."""
    tree = parse(text)
    if isinstance(tree, str):
        return "refused"
    lines = text.splitlines(keepends=True)
    starts = [0, 0, *itertools.accumulate(map(len, lines))]
    starts[1] = 3 if text.startswith(b"\xef\xbb\xbf") else 0
    # A pattern's `-1` is no operation. Before 3.12, positions in an f-string are unreliable.
    opaque = (ast.pattern,) if sys.version_info >= (3, 12) else (ast.pattern, ast.JoinedStr)
    found, waiting = [], [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, OPERATIONS):
            start = starts[node.lineno] + node.col_offset
            end = starts[node.end_lineno] + node.end_col_offset
            found.append(f"{type(node).__name__}:{start}..{end}")
        if not isinstance(node, opaque):
            waiting.extend(ast.iter_child_nodes(node))
    return " ".join(found)


def main(command):
    warnings.simplefilter("ignore")
    if command == "version":
        answers = [sys.version_info.minor]
    elif command == "files":
        answers = files()
    else:
        texts = sys.stdin.buffer.read().split(b"\0")[:-1]
        answers = map({"verdict": verdict, "groups": groups}[command], texts)
    for answer in answers:
        print(answer)


main(sys.argv[1])
