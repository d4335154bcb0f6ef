"""Reads the methods and comments of a file of Smalltalk. It shares no code with the translator.

A method becomes nested tuples, in which layout, comments and parentheses no longer show.
"""

import re
from dataclasses import dataclass, field

Tree = tuple[object, ...]

OPERATOR = r"[-+*/\\<>=~@%&?|,]"
TOKEN = re.compile(
    rf"""(?:"[^"]*")+ | (?:\#+[ \t]*)?(?:'[^']*')+ | \$<\d\w*> | \$. | \#+[ \t]*[^\W\d][\w:]* | \#{OPERATOR}+
    | \#[!±;.^] | \#:[\w:]* | \#\{{[\w.:]*\}} | \#\#\( | \#[ \t]*\( | \#\[ | := | ::
    | \d+(?:r-?\w+(?:\.[\dA-Z]+)?|[\d_]*(?:\.\d+)?)(?:[edqs](?![a-zA-Z])(?:-?\d+)?)?
    | [A-Za-z_]\w*(?::(?![=:]))? | {OPERATOR}(?:(?!-\d){OPERATOR})* | \S""",
    re.VERBOSE | re.DOTALL,
)
CLOSERS = {"(": ")", "#(": ")", "##(": ")", "[": "]", "#[": "]", "{": "}"}


@dataclass
class Contents:
    """Each method is its class, its selector, its category and its tree."""

    methods: list[Tree] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)


def is_name(token: str) -> bool:
    return (token[:1].isalpha() or token[:1] == "_" and len(token) > 1) and not token.endswith(":")


def is_keyword(token: str) -> bool:
    return token.endswith(":") and (token[0].isalpha() or token[0] == "_")


def is_operator(token: str) -> bool:
    return bool(token) and not token.strip("-+*/\\<>=~@%&?|,!^")


def unquote(text: str) -> str:
    return text[1:-1].replace(text[0] * 2, text[0])


def tokenise(text: str, comments: list[str], has_paths: bool = False) -> list[str]:
    tokens: list[str] = []
    end = 0
    for match in TOKEN.finditer(text):
        token, touches, end = match.group(), match.start() == end, match.end()
        if token[0] == '"':
            comments.append(unquote(token))
        elif (
            has_paths
            and touches
            and is_name(token)
            and tokens[-1:] == ["."]
            and is_path_head(tokens, text, match)
        ):
            tokens[-2:] = [f"{tokens[-2]}.{token}"]
        elif touches and is_keyword(token) and tokens[-1:] == [":"]:
            tokens += [token[:-1], ":"]
        elif touches and token[0].isdigit() and tokens[-1:] == ["-"] and not ends_value(tokens[-2:-1]):
            tokens[-1] += token
        elif token[0] == "#" and token[-1] == "(":
            tokens.append(token.replace(" ", "").replace("\t", ""))
        else:
            tokens.append({"_": ":=", "←": ":=", "↑": "^"}.get(token, token))
    return tokens


def is_path_head(tokens: list[str], text: str, match: re.Match[str]) -> bool:
    return (
        len(tokens) > 1
        and tokens[-2][0].isupper()
        and is_name(tokens[-2])
        and text[match.start() - 2].isalnum()
    )


def ends_value(last: list[str]) -> bool:
    return any(not (is_keyword(t) or is_operator(t) or t in CLOSERS or t in (":=", ".", ";")) for t in last)


def after_group(tokens: list[str], at: int) -> int:
    """The place after the bracket at `at` and all that it encloses."""
    waiting: list[str] = []
    while True:
        token, at = tokens[at], at + 1
        in_array = "#(" in waiting
        if token in CLOSERS and (not in_array or CLOSERS[token] == ")"):
            waiting.append(token)
        elif waiting and token == CLOSERS[waiting[-1]]:
            waiting.pop()
        if not waiting:
            return at


class Parser:
    def __init__(self, tokens: list[str]) -> None:
        self.tokens, self.at = [*tokens, "", ""], 0
        self.backquotes = 0

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead]

    def take(self) -> str:
        self.at += 1
        return self.tokens[self.at - 1]

    def accept(self, token: str) -> bool:
        """Takes `token`, even from the front of a longer operator."""
        if self.peek() == token:
            self.at += 1
            return True
        if token in "|>" and is_operator(self.peek()) and self.peek().startswith(token):
            self.tokens[self.at] = self.peek()[1:]
            return True
        return False

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise SyntaxError(f"expected {token!r} at {self.tokens[max(self.at - 5, 0) : self.at + 5]}")

    def pattern(self) -> tuple[str, list[str]]:
        if is_name(self.peek()):
            return self.take(), []
        parts = [(self.take(), self.take())]
        while is_keyword(parts[0][0]) and is_keyword(self.peek()):
            parts.append((self.take(), self.take()))
        return "".join(keyword for keyword, _ in parts), [name for _, name in parts]

    def body(self, pragmas: list[Tree]) -> Tree:
        names, statements = [], []
        while True:
            if self.accept("|"):
                while not self.accept("|"):
                    names.append(self.take())
            elif self.peek() == "<":
                pragmas.append(self.pragma())
            else:
                break
        while self.peek() not in ("", "]", "}", ")") and not (self.peek() == "`" and self.backquotes):
            if not self.accept("."):
                statements.append(("^", self.expression()) if self.accept("^") else self.expression())
        return tuple(names), tuple(statements)

    def pragma(self) -> Tree:
        self.take()
        parts: list[object] = []
        while not self.accept(">"):
            parts.append(self.literal() if self.peek()[0] in "#'$" else self.take())
        return tuple(parts)

    def expression(self) -> object:
        if self.peek(1) == ":=":
            name, _ = self.take(), self.take()
            return ":=", name, self.expression()
        tree = self.chained(self.primary())
        parts = []
        while self.accept(";"):
            parts.append(self.chained(None))
        return (";", tree, *parts) if parts else tree

    def chained(self, tree: object) -> object:
        tree = self.messages(tree, 3)
        while self.accept("::"):
            tree = self.messages(tree, 3)
        return tree

    def messages(self, tree: object, loosest: int) -> object:
        while is_name(self.peek()):
            tree = (self.take(), tree)
        while loosest > 1 and is_operator(self.peek()):
            tree = (self.take(), tree, self.messages(self.primary(), 1))
        selector, arguments = "", []
        while loosest > 2 and is_keyword(self.peek()):
            selector += self.take()
            arguments.append(self.messages(self.primary(), 2))
        return (selector, tree, *arguments) if selector else tree

    def primary(self) -> object:
        if is_name(self.peek()):
            return self.take()
        if self.accept("("):
            tree = self.expression()
            self.expect(")")
            return tree
        if self.peek() not in ("[", "{", "##(", "`"):
            return self.literal()
        opening, parameters = self.take(), []
        while self.accept(":"):
            parameters.append(self.take())
        if parameters and self.peek() != "]":
            self.expect("|")
        self.backquotes += opening == "`"
        body = self.body([])
        self.backquotes -= opening == "`"
        self.expect(CLOSERS.get(opening, "`"))
        return opening, tuple(parameters), body

    def literal(self) -> Tree:
        token = self.take()
        if token in ("#(", "#[", "("):
            elements = []
            while not self.accept(CLOSERS[token]):
                elements += self.element()
            return "bytes" if token == "#[" else "array", *elements
        if token == "-":
            return "number", "-" + self.take()
        if re.fullmatch(r"\$<\d+>", token):
            return "$", chr(int(token[2:-1]))
        if token[:1] == "#" and token[1:2] not in "#{":
            name = token[1:].strip()
            return "#", unquote(name) if name[0] == "'" else name
        if token[:1] not in "'$#-0123456789" or not token:
            raise SyntaxError(f"no value at {self.tokens[max(self.at - 5, 0) : self.at + 5]}")
        return ("$", token[1:]) if token[0] == "$" else ("number" if token[0] != "'" else "'", token)

    def element(self) -> list[Tree]:
        token = self.peek()
        if token in ("nil", "true", "false"):
            return [(self.take(),)]
        if (
            token == "-"
            and self.peek(1)[:1].isdigit()
            or token[0] in "'$(0123456789"
            or token[:2] not in ("#", "##")
            and token[0] == "#"
        ):
            return [self.literal()]
        if token[0] == "-" and token[1:2].isdigit():
            return [self.literal()]
        if token == "##(":
            return [("##", self.primary())]
        # Whether `a:b:` is one symbol shows only in the layout, so each keyword counts alone.
        return [("#", self.take())]


def canonical(tree: object) -> object:
    """Splits the symbols in literal arrays after each colon."""
    if not isinstance(tree, tuple):
        return tree
    if tree[:1] != ("array",):
        return tuple(map(canonical, tree))
    parts: list[object] = []
    for element in tree:
        is_symbol = isinstance(element, tuple) and element[0] == "#" and ":" in str(element[1])
        parts += (
            [("#", p) for p in re.findall(r"[^:]*:|[^:]+", element[1])] if is_symbol else [canonical(element)]
        )
    return tuple(parts)


def method(owner: str, category: str, tokens: list[str], has_brackets: bool) -> Tree:
    parser = Parser(tokens)
    pragmas: list[Tree] = []
    selector, parameters = parser.pattern()
    if has_brackets:
        parser.expect("[")
    body = parser.body(pragmas)
    parser.expect("]" if has_brackets else "")
    for pragma in pragmas:
        if len(pragma) == 2 and pragma[0] == "category:" and isinstance(pragma[1], tuple):
            category = unquote(str(pragma[1][1]))
    kept = [pragma for pragma in pragmas if pragma[0] != "category:"]
    names = owner.replace("classSide", "class").replace("classTrait", "class").split(".")
    tree = canonical((tuple(parameters), tuple(kept), body))
    return names[-1], selector, category.replace("\n", " ") or "as yet unclassified", tree


def read_chunks(text: str) -> Contents:
    contents, header, is_header = Contents(), [""], False
    for chunk in (found.replace("!!", "!") for found in re.findall(r"((?:[^!]+|!!)*+)!", text)):
        if chunk.lstrip().startswith(("]style[", "]lang[")):
            continue
        if "commentStamp:" in header:
            contents.comments.append(chunk)
            header = [""]
        elif not chunk.strip():
            header, is_header = [""], "methodsFor:" not in header
        elif is_header:
            header, is_header = tokenise(chunk, []), False
        elif (tokens := tokenise(chunk, contents.comments)) and "methodsFor:" in header:
            at = header.index("methodsFor:")
            category = unquote(header[at + 1]) if header[at + 1][0] == "'" else header[at + 1][1:]
            contents.methods.append(method(" ".join(header[:at]), category, tokens, False))
    return contents


def read_tonel(text: str) -> Contents:
    contents = Contents()
    head, *parts = re.split(r"^\{ #category : (.*) \}\s*?\n(?=\w+( \w+)? >> )", text, flags=re.MULTILINE)
    if found := re.match(r'\s*((?:"[^"]*")+)', head):
        contents.comments.append(unquote(found.group(1)))
    for category, source in zip(parts[::3], parts[2::3], strict=True):
        owner, rest = source.split(" >> ", 1)
        name = re.sub(r"\\(.)", r"\1", category.strip().removeprefix("#").removeprefix("'").removesuffix("'"))
        contents.methods.append(method(owner, name, tokenise(rest, contents.comments), True))
    return contents


class GstReader:
    def __init__(self, text: str) -> None:
        self.contents = Contents()
        self.tokens = tokenise(text, self.contents.comments, has_paths=True)
        self.items(0, len(self.tokens))

    def items(self, at: int, end: int) -> None:
        tokens = self.tokens
        while at < end:
            if tokens[at] == "methodsFor:" and tokens[at + 2] == "!":
                at = self.chunks(at)
            elif tokens[at] == "[" and tokens[at - 2] == "current:":
                at += 1
            elif tokens[at] == "[" and (tokens[at - 2] == "subclass:" or tokens[at - 1] == "extend"):
                owner = tokens[at - 1] if tokens[at - 2] == "subclass:" else self.owner_before(at - 1)
                at = self.members(owner, at)
            else:
                at = after_group(tokens, at)

    def owner_before(self, at: int) -> str:
        return " ".join(self.tokens[at - (2 if self.tokens[at - 1] == "class" else 1) : at])

    def chunks(self, at: int) -> int:
        owner, category, at = self.owner_before(at), unquote(self.tokens[at + 1]), at + 3
        while at < len(self.tokens) and self.tokens[at] != "!":
            end = [*self.tokens[at:], "!"].index("!") + at
            self.contents.methods.append(method(owner, category, self.tokens[at:end], False))
            at = end + 1
        return at + 1

    def members(self, owner: str, opening: int) -> int:
        tokens, at, end = self.tokens, opening + 1, after_group(self.tokens, opening)
        while at < end - 1:
            if tokens[at] in (".", "||"):
                at += 1
            elif tokens[at] == "|" and tokens[at + 2] != "[":
                at = tokens.index("|", at + 1) + 1
            elif tokens[at] == "<" and is_keyword(tokens[at + 1]):
                if tokens[at + 1] == "comment:" and tokens[at + 2][0] == "'":
                    self.contents.comments.append(unquote(tokens[at + 2]))
                at = self.skip_to(">", at, end)
            elif tokens[at + 1] == ":=":
                at = self.skip_to(".", at, end - 1)
            elif tokens[at + 1 : at + 3] == ["class", "["] and is_name(tokens[at]):
                at = self.members(f"{tokens[at]} class", at + 2)
            else:
                arrows = next((n for n in (1, 2) if is_name(tokens[at]) and tokens[at + n] == ">>"), -1)
                own = owner if arrows < 0 else " ".join(tokens[at : at + arrows])
                start, at = at + arrows + 1, after_group(tokens, tokens.index("[", at))
                self.contents.methods.append(method(own, "", tokens[start:at], True))
        return end

    def skip_to(self, token: str, at: int, end: int) -> int:
        while at < end and self.tokens[at] != token:
            at = after_group(self.tokens, at)
        return at + 1


def format_of(text: str) -> str:
    if re.match(r'\s*(?:"[^"]*")*\s*(Class|Trait|Extension|Package)\s*\{', text):
        return "tonel"
    return "chunks" if text.lstrip().startswith("'From ") or "' stamp: '" in text else "gst"


def read(text: str, kind: str) -> Contents:
    return {"tonel": read_tonel, "chunks": read_chunks}.get(kind, lambda own: GstReader(own).contents)(text)
