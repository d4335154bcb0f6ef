//! What the line ends in a file's literals stand for.

use super::lexer::Dialect;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnds {
    /// Each stands for itself.
    AsWritten,
    /// The file has been saved or checked out with CRLF, which stands for the LF that it had before.
    Windows,
    /// Pharo makes a CR of every line end when it loads Tonel.
    Tonel,
}

impl LineEnds {
    /// `raw` is a whole file with its own line ends.
    pub fn of(raw: &str, dialect: Dialect) -> Self {
        if dialect == Dialect::Tonel {
            return Self::Tonel;
        }
        let pairs = memchr::memmem::find_iter(raw.as_bytes(), "\r\n").count();
        let single = || memchr::memchr2_iter(b'\r', b'\n', raw.as_bytes()).count() - 2 * pairs;
        if pairs > 0 && pairs > single() { Self::Windows } else { Self::AsWritten }
    }

    /// A piece of code without the line ends of its checkout, if that changes it.
    pub fn in_code(self, raw: &str) -> Option<String> {
        match self {
            _ if !raw.contains('\r') => None,
            Self::AsWritten => None,
            Self::Windows => Some(raw.replace("\r\n", "\n")),
            Self::Tonel => Some(raw.replace("\r\n", "\n").replace('\r', "\n")),
        }
    }

    /// The character that a line end of a checkout becomes in a literal.
    pub fn in_literals(self) -> Option<char> {
        match self {
            Self::AsWritten => None,
            Self::Windows => Some('\n'),
            Self::Tonel => Some('\r'),
        }
    }
}
