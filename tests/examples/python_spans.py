"""Compares the trees that `python --tree FILE...` prints with those of CPython's `ast`.

Every statement and expression of `ast` must have a node with its span and a rule that suits it, and every
node of a rule in `ALWAYS` must be such a one. With `--valid FILE...`, it lists the files that CPython accepts.
"""

import ast
import itertools
import sys
import warnings
from pathlib import Path
from typing import Iterator

Span = tuple[int, int]

# For each rule, the classes that it can stand for. `--tree` prints the innermost rule of a chain.
ALWAYS: dict[str, str] = {
    "function_def_raw": "FunctionDef AsyncFunctionDef", "class_def_raw": "ClassDef",
    "assignment": "Assign AugAssign AnnAssign", "simple_stmt": "Pass Break Continue",
    "return_stmt": "Return", "raise_stmt": "Raise", "del_stmt": "Delete", "assert_stmt": "Assert",
    "global_stmt": "Global", "nonlocal_stmt": "Nonlocal", "import_name": "Import", "import_from": "ImportFrom",
    "if_stmt": "If", "elif_stmt": "If", "while_stmt": "While", "for_stmt": "For AsyncFor",
    "with_stmt": "With AsyncWith", "try_stmt": "Try TryStar", "match_stmt": "Match",
    "expression": "IfExp", "lambdef": "Lambda", "assignment_expression": "NamedExpr", "yield_expr": "Yield YieldFrom",
    "disjunction": "BoolOp", "conjunction": "BoolOp", "inversion": "UnaryOp", "factor": "UnaryOp", "comparison": "Compare",
    "bitwise_or": "BinOp", "bitwise_xor": "BinOp", "bitwise_and": "BinOp", "shift_expr": "BinOp", "sum": "BinOp",
    "term": "BinOp", "power": "BinOp", "await_primary": "Await", "slice": "Slice",
    "primary": "Attribute Call Subscript", "t_primary": "Attribute Call Subscript", "del_target": "Attribute Subscript",
    "single_subscript_attribute_target": "Attribute Subscript", "target_with_star_atom": "Attribute Subscript",
    "tuple": "Tuple", "list": "List", "set": "Set", "dict": "Dict", "star_expressions": "Tuple", "star_targets": "Tuple",
    "listcomp": "ListComp", "setcomp": "SetComp", "dictcomp": "DictComp", "genexp": "GeneratorExp",
    "star_expression": "Starred", "star_named_expression": "Starred", "star_target": "Starred",
    "starred_expression": "Starred Tuple", "slices": "Tuple", "subject_expr": "Tuple", "atom": "Name Constant",
    "attr": "Attribute", "complex_number": "BinOp",
}
SOMETIMES: dict[str, str] = {
    "NAME": "Name", "NUMBER": "Constant", "strings": "Constant JoinedStr", "literal_expr": "Constant",
    "star_atom": "Tuple List", "del_t_atom": "Tuple List", "signed_number": "UnaryOp", "signed_real_number": "UnaryOp",
}
CLASSES: dict[str, list[str]] = {rule: names.split() for rule, names in (ALWAYS | SOMETIMES).items()}


def expected(source: bytes) -> set[tuple[str, Span]]:
    starts = [0, *itertools.accumulate(map(len, source.splitlines(keepends=True)))]
    starts[0] = 3 if source.startswith(b"\xef\xbb\xbf") else 0
    found: set[tuple[str, Span]] = set()
    todo: list[ast.AST] = [ast.parse(source)]
    while todo:
        node = todo.pop()
        if isinstance(node, (ast.stmt, ast.expr)):
            span = (starts[node.lineno - 1] + node.col_offset, starts[node.end_lineno - 1] + node.end_col_offset)
            found.add((type(node).__name__, span))
        # An f-string is one token.
        if not isinstance(node, ast.JoinedStr):
            todo.extend(ast.iter_child_nodes(node))
    return found


def differences(source: bytes, nodes: list[tuple[str, Span]]) -> Iterator[str]:
    theirs = expected(source)
    ours = {(name, span) for rule, span in nodes for name in CLASSES.get(rule, [])}
    # An expression as a statement is a chain, so its span is that of some expression or group.
    ours |= {("Expr", span) for _, span in nodes}
    yield from (f"no node for {name} {span}" for name, span in theirs - ours)
    for rule, span in nodes:
        if rule in ALWAYS and not any((name, span) in theirs for name in CLASSES[rule]):
            yield f"nothing for {rule} {span}"


def trees() -> Iterator[tuple[Path, list[tuple[str, Span]]]]:
    for is_title, lines in itertools.groupby(sys.stdin, lambda line: line.startswith("# ")):
        if is_title:
            path = Path(list(lines)[-1][2:].rstrip("\n"))
        else:
            rows = (line.replace("..", " ").split() for line in lines)
            yield path, [(row[1], (int(row[-2]), int(row[-1]))) for row in rows]


def is_valid(path: str) -> bool:
    try:
        return bool(ast.parse(Path(path).read_bytes()))
    except (SyntaxError, ValueError):
        return False


def is_utf8(source: bytes) -> bool:
    return source.decode(errors="replace").encode() == source


def main() -> int:
    warnings.simplefilter("ignore")
    if sys.argv[1:2] == ["--valid"]:
        print("\n".join(filter(is_valid, sys.argv[2:])))
        return 0
    compared = wrong = 0
    for path, nodes in trees():
        # In another encoding, CPython's columns do not count the file's bytes.
        if is_utf8(source := path.read_bytes()):
            compared += 1
            for difference in itertools.islice(differences(source, nodes), 3):
                wrong += 1
                print(f"{path}: {difference}", file=sys.stderr)
    print(compared)
    return int(wrong > 0)


sys.exit(main())
