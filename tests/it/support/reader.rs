//! Reads Smalltalk statements into a canonical text, in which layout, comments, parentheses and the
//! spelling of numbers no longer show. It shares no code with the translator.

use std::sync::LazyLock;

use regex::Regex;

static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let operator = r"[-+*/\\~<>=@,%&?!|]+";
    let number = r"-?\d+(?:r[0-9A-Z]+|\.\d+(?:[des]-?\d+)?)?";
    let symbol = format!(r"#[A-Za-z][\w:]*|#{operator}");
    Regex::new(&format!(
        r#"(?s)\s+|"[^"]*"|#?'(?:[^']|'')*'|\$.|#[(\[]|{symbol}|{number}|:=|[A-Za-z_]\w*:?|{operator}|."#
    ))
    .unwrap()
});

/// The canonical text, and how many pairs of parentheses were needless.
pub fn read(code: &str) -> (String, usize) {
    let tokens = TOKEN
        .find_iter(code)
        .map(|token| token.as_str())
        .filter(|token| !token.starts_with(|c: char| c.is_whitespace() || c == '"'));
    let mut reader = Reader { tokens: tokens.collect(), at: 0, needless: 0 };
    let text = reader.body();
    assert_eq!(reader.peek(0), "", "in\n{code}");
    (text, reader.needless)
}

struct Reader<'c> {
    tokens: Vec<&'c str>,
    at: usize,
    needless: usize,
}

/// An expression: its text, how loosely it binds, and whether it stood in parentheses.
struct Expr(String, u8, bool);

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_') && !token.ends_with(':')
}

fn is_keyword(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_') && token.ends_with(':')
}

fn is_operator(token: &str) -> bool {
    !token.is_empty() && token.chars().all(|c| r"-+*/\~<>=@,%&?!|".contains(c))
}

impl<'c> Reader<'c> {
    fn peek(&self, ahead: usize) -> &'c str {
        self.tokens.get(self.at + ahead).copied().unwrap_or("")
    }

    fn next(&mut self) -> &'c str {
        self.at += 1;
        self.tokens[self.at - 1]
    }

    fn accept(&mut self, token: &str) -> bool {
        let found = self.peek(0) == token;
        self.at += usize::from(found);
        found
    }

    /// The text of `expr` in a place that takes what binds no more loosely than `room`.
    fn place(&mut self, Expr(text, binding, in_parentheses): Expr, room: u8) -> String {
        self.needless += usize::from(in_parentheses && binding <= room);
        text
    }

    fn body(&mut self) -> String {
        let mut parts = Vec::new();
        if self.accept("|") {
            while !self.accept("|") {
                parts.push(format!("var {}", self.next()));
            }
        }
        while !matches!(self.peek(0), "" | "]" | "}") {
            let caret = if self.accept("^") { "^" } else { "" };
            let statement = self.expr();
            parts.push(format!("{caret}{}", self.place(statement, 4)));
            assert!(
                self.accept(".") || matches!(self.peek(0), "" | "]" | "}"),
                "unexpected {}",
                self.peek(0)
            );
        }
        parts.join(". ")
    }

    fn expr(&mut self) -> Expr {
        if self.peek(1) == ":=" {
            let (name, _, value) = (self.next(), self.next(), self.expr());
            return Expr(format!("({name} := {})", self.place(value, 4)), 4, false);
        }
        let mut expr = self.sends(3);
        while self.accept(";") {
            let Expr(message, ..) = self.messages(Expr(String::new(), 0, false), 3);
            expr = Expr(format!("{}; {message}", expr.0), 4, false);
        }
        expr
    }

    fn sends(&mut self, loosest: u8) -> Expr {
        let receiver = self.primary();
        self.messages(receiver, loosest)
    }

    fn messages(&mut self, mut expr: Expr, loosest: u8) -> Expr {
        while is_name(self.peek(0)) {
            expr = Expr(format!("({} {})", self.place(expr, 1), self.next()), 1, false);
        }
        while loosest >= 2 && is_operator(self.peek(0)) {
            let (receiver, operator, operand) = (self.place(expr, 2), self.next(), self.sends(1));
            expr = Expr(format!("({receiver} {operator} {})", self.place(operand, 1)), 2, false);
        }
        if loosest == 3 && is_keyword(self.peek(0)) {
            let mut text = self.place(expr, 2);
            while is_keyword(self.peek(0)) {
                let (keyword, argument) = (self.next(), self.sends(2));
                text += &format!(" {keyword} {}", self.place(argument, 2));
            }
            expr = Expr(format!("({text})"), 3, false);
        }
        expr
    }

    fn primary(&mut self) -> Expr {
        let text = match self.next() {
            "(" => {
                let Expr(text, binding, _) = self.expr();
                assert_eq!(self.next(), ")");
                return Expr(text, binding, true);
            }
            "{" => format!("{{{}{}", self.body(), self.next()),
            "[" => {
                let mut parameters = String::new();
                while self.accept(":") {
                    parameters += &format!(":{} ", self.next());
                }
                assert!(parameters.is_empty() || self.accept("|"));
                let body = self.body();
                format!("[{parameters}{}{}", if body.is_empty() { "nil" } else { &body }, self.next())
            }
            open @ ("#(" | "#[") => {
                let close = if open == "#(" { ")" } else { "]" };
                let elements: Vec<_> =
                    std::iter::from_fn(|| (!self.accept(close)).then(|| self.primary().0)).collect();
                format!("{open}{}{close}", elements.join(" "))
            }
            token if token.starts_with('#') => format!("#'{}'", token[1..].trim_matches('\'')),
            token if token.starts_with(|c: char| c.is_ascii_digit() || c == '-') => match token
                .split_once('r')
            {
                Some((radix, digits)) => (radix.parse::<i128>().unwrap().signum()
                    * i128::from_str_radix(digits, radix.trim_start_matches('-').parse().unwrap()).unwrap())
                .to_string(),
                None if token.contains('.') && !token.contains('s') => {
                    format!("{:?}", token.replace('d', "e").parse::<f64>().unwrap())
                }
                None => token.into(),
            },
            token => token.into(),
        };
        Expr(text, 0, false)
    }
}
