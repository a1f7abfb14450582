"""Finds the places to mutate in a Rust file, and puts a switch of switch.rs at each.

A switch keeps the type of what it wraps, so one build holds all mutants.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

PARSER = Parser(Language(tree_sitter_rust.language()))
SWITCH = "mandelcert_certificates::switch::"

# Methods whose closure gives a bool.
PREDICATES = {"all", "any", "extract_if", "filter", "find", "position", "retain", "take_while"}
PREDICATES |= {"is_err_and", "is_none_or", "is_ok_and", "is_some_and", "partition", "skip_while"}
COMPARISONS = {"==", "!=", "<", "<=", ">", ">="}
# A value that claims little, and one that claims more.
STRONGER = {
    "Verdict::Rejected": "Verdict::Partial",
    "Verdict::Partial": "Verdict::Complete",
    "Arithmetic::Fixed": "Arithmetic::Mpfr",
    "kernel::Arithmetic::Mpfr": "kernel::Arithmetic::Fixed",
    "ExitCode::from(1)": "ExitCode::SUCCESS",
    "ExitCode::from(2)": "ExitCode::SUCCESS",
}
# Statements that only speak to the user or free memory, or without which the types would not fit.
KEPT = re.compile(
    r"(note|drop|bail!|progress\.\w+|\w*\.?console\.say|passed_over\.\w+|claim::say_omitted)\("
    r"|return\b|continue\b|break\b"
)
NO_CODE = {"const_item", "static_item", "attribute_item", "use_declaration", "macro_definition"}


@dataclass(frozen=True)
class Mutant:
    number: int
    kind: str
    file: str
    function: str
    line: int
    change: str

    @property
    def name(self) -> str:
        """It outlasts edits of other code."""
        return f"{self.file}: {self.function}: {self.change}"


def text(node: Node | None) -> str:
    return node.text.decode() if node and node.text else ""


def field(node: Node | None, name: str) -> Node | None:
    return node.child_by_field_name(name) if node else None


def method(call: Node | None) -> str:
    return text(field(field(call, "function"), "field"))


def operator(node: Node) -> str:
    return text(field(node, "operator")) if node.type == "binary_expression" else ""


def result_type(node: Node) -> str:
    """The return type of the function whose last expression this is, if it is one."""
    block = node.parent
    if not block or block.type != "block" or block.named_children[-1:] != [node]:
        return ""
    is_value = not text(node).endswith(";")
    return text(field(block.parent, "return_type")) if is_value else ""


def is_condition(node: Node) -> bool:
    """Whether the syntax shows a bool here."""
    parent = node.parent
    if not parent or not node.is_named or node.type.endswith("comment"):
        return False
    if operator(node) in ("&&", "||") or node.type in ("let_chain", "let_condition"):
        return False  # Its operands are.
    if field(parent, "body") == node and parent.type == "closure_expression" and parent.parent:
        return method(parent.parent.parent) in PREDICATES
    if field(parent, "value") == node and parent.type == "match_expression":
        return text(field(parent, "body")).lstrip("{ \n").startswith(("true =>", "false =>"))
    return (
        operator(node) in COMPARISONS
        or (node.type == "macro_invocation" and text(node).startswith("matches!"))
        or field(parent, "condition") == node
        or parent.type == "let_chain"
        or operator(parent) in ("&&", "||")
        or (
            field(parent, "value") == node and text(field(parent, "field")) in ("then", "then_some")
        )
        or result_type(node) == "bool"
    )


def is_bare(node: Node) -> bool:
    """Parentheses and blocks leave the switch to what is in them, where that has one."""
    inner = node.named_children[-1:] if node.type in ("parenthesized_expression", "block") else []
    return not any(operator(last) in {"&&", "||", *COMPARISONS} for last in inner)


class Switchboard:
    """Numbers the mutants of all files."""

    def __init__(self) -> None:
        self.mutants: list[Mutant] = []
        self.file = self.function = ""
        self.first_line = 1

    def rewrite_file(self, file: str, source: str) -> str:
        self.file = file
        code, mark, tests = source.partition("#[cfg(test)]\nmod tests {")
        root = PARSER.parse(code.encode()).root_node
        if root.has_error:
            raise SystemExit(f"{file}: tree-sitter cannot parse it")
        traits = f"\n#[allow(unused_imports)]\nuse {SWITCH}{{Extreme as _, Quantifier as _}};\n"
        return self.rewrite(root) + traits + mark + tests

    def add(self, kind: str, node: Node, *changes: str) -> int:
        """Records mutants of a node, and returns the number of the first."""
        first, line = len(self.mutants), self.first_line + node.start_point.row
        old = re.sub(r"\s+(?=\.)", "", text(node))
        old = " ".join(old.split())
        old = old if len(old) <= 70 else f"{old[:45]} ... {old[-20:]}"
        for new in changes:
            change = f"{old} => {new}"
            twins = [m for m in self.mutants if (m.file, m.function) == (self.file, self.function)]
            if count := sum(m.change.partition(" #")[0] == change for m in twins):
                change += f" #{count + 1}"
            self.mutants.append(
                Mutant(len(self.mutants), kind, self.file, self.function, line, change)
            )
        return first

    def pieces(self, node: Node) -> Iterator[str]:
        source, at = node.text or b"", node.start_byte
        for child in node.children:
            yield source[at - node.start_byte : child.start_byte - node.start_byte].decode()
            yield self.rewrite(child)
            at = child.end_byte
        yield source[at - node.start_byte :].decode()

    def rewrite(self, node: Node) -> str:
        is_pattern = node.parent and field(node.parent, "pattern") == node
        is_pattern = (is_pattern and node.type != "match_pattern") or (
            node.parent and node.parent.type == "match_pattern" and node.prev_sibling is None
        )
        is_length = node.parent and field(node.parent, "length") == node
        if node.type in NO_CODE | {"token_tree"} or is_pattern or is_length:
            return text(node)
        if node.type == "function_item":
            self.function = text(field(node, "name"))
        new = self.rewrite_inside(node)
        if is_condition(node) and is_bare(node):
            return self.force(node, new)
        is_compared = node.type == "match_pattern" or (node.parent and operator(node.parent))
        if text(node) in STRONGER and not is_compared:
            other = STRONGER[text(node)]
            return f"{SWITCH}swap({self.add('stronger', node, other)}, {new}, {other})"
        if result_type(node).startswith(("Result<()", "io::Result<()")) and new != "Ok(())":
            number = self.add("error", node, "Ok(())")
            if new.startswith("bail!"):
                return f"if {SWITCH}on({number}) {{ Ok(()) }} else {{ {new} }}"
            return f"{SWITCH}pass({number}, {new})"
        return new

    def force(self, node: Node, new: str) -> str:
        return f"{SWITCH}force({self.add('condition', node, 'true', 'false')}, {new})"

    def rewrite_inside(self, node: Node) -> str:
        sign, name, arguments = operator(node), method(node), field(node, "arguments")
        if sign in ("<", "<=", ">", ">="):
            left, right = (self.rewrite(side) for side in node.named_children)
            number = self.add("boundary", node, sign[0] if "=" in sign else sign + "=")
            return f'{SWITCH}compare({number}, &({left}), "{sign}", &({right}))'
        opposite = {"min": "max", "max": "min", "all": "any", "any": "all"}.get(name)
        if opposite and arguments and arguments.named_child_count == 1:
            callee = field(node, "function")
            assert callee
            start, rest = self.rewrite(callee).removesuffix(name), self.rewrite(arguments)[1:]
            return f"{start}switched_{name}({self.add('opposite', node, opposite)}, {rest}"
        if node.type == "macro_invocation" and text(node).startswith("ensure!"):
            return self.rewrite_ensure(node)

        new = "".join(self.pieces(node))
        if sign in ("+", "-", "*", "/", "%"):
            return f"{SWITCH}nudge({self.add('arithmetic', node, 'one more')}, {new})"
        if node.type == "boolean_literal":
            other = "false" if new == "true" else "true"
            return f"{SWITCH}swap({self.add('condition', node, other)}, {new}, {other})"
        if node.type == "let_condition":
            return f"{new} && !{SWITCH}on({self.add('condition', node, 'false')})"
        if node.type == "match_pattern" and self.can_fall_through(node):
            return f"{new} if !{SWITCH}on({self.add('arm', node, 'dropped')})"
        in_block = node.parent and node.parent.type == "block"
        is_statement = in_block and node.type == "expression_statement" and new.endswith(";")
        if is_statement and not KEPT.match(new) and not new.startswith("ensure!"):
            return f"if !{SWITCH}on({self.add('statement', node, 'dropped')}) {{ {new} }}"
        return new

    @staticmethod
    def can_fall_through(pattern: Node) -> bool:
        """Whether this arm has no guard, and the last one takes anything."""
        assert pattern.parent and pattern.parent.parent
        last = field(pattern.parent.parent.named_children[-1], "pattern")
        takes_all = re.fullmatch(r"_|other", text(last))
        return bool(takes_all) and last != pattern and not field(pattern, "condition")

    def rewrite_ensure(self, node: Node) -> str:
        """A macro's arguments are not parsed, so they are read again as those of a call."""
        tree = PARSER.parse(f"fn f() {{ f{text(node.children[-1])}; }}".encode())
        body = field(tree.root_node.children[0], "body")
        arguments = field(body and body.named_children[0].children[0], "arguments")
        assert arguments and not tree.root_node.has_error, text(node)
        condition = arguments.named_children[0]
        self.first_line += node.start_point.row
        new = self.rewrite(condition)
        if not is_condition(condition) and operator(condition) not in ("&&", "||"):
            new = self.force(condition, new)
        self.first_line -= node.start_point.row
        return text(node).replace(text(condition), new, 1)
