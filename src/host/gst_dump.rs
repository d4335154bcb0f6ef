//! Keeps what gst writes as it crashes from the user, who gets one message instead.
//!
//! The *dump* comes on standard error among the program's own output: a heading, the Smalltalk stack, and
//! the native one. Lines that look like it are held back, and passed on if gst turns out to live.

/// What follows `FILE:LINE: ` in the lines that head a dump.
const HEADINGS: [&str; 5] = [
    "Aborted",
    "Segmentation fault",
    "Illegal instruction",
    "Bus error",
    "Error occurred while not in byte code interpreter!!",
];
/// What gst writes when it finds no memory.
const NO_MEMORY: [&str; 2] = ["[Memory allocation failure]", "Can't allocate enough memory to continue."];
/// How each frame of the Smalltalk stack starts.
const FRAME: &str = "(ip ";
/// How gst starts to complain of a method that it compiles again.
const COMPLAINT: &str = "a Smalltalk string:";
/// How the lines of a dump start, but for a heading with the name of one of stc's files.
const STARTS: [&str; 4] = [FRAME, COMPLAINT, "gst: ", "/"];
/// A stack may have millions of frames. Once so much is held, further lines of a dump are dropped.
const MOST_HELD: usize = 1 << 20;

#[derive(Default)]
pub struct DumpFilter {
    /// Whole lines.
    held: Vec<u8>,
    /// Some of them are of a dump.
    has_dump: bool,
    /// The start of a line, while it may yet turn out to be of a dump.
    undecided: Vec<u8>,
    /// The start of the current line has been passed on.
    is_in_line: bool,
    /// Everything is held, since the system is being changed and may complain at length.
    holds_all: bool,
}

impl DumpFilter {
    /// Answers what can be passed on now that `bytes` have come.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut passed = Vec::new();
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.undecided.extend(piece);
            let is_whole = piece.ends_with(b"\n");
            let is_of_dump =
                !self.is_in_line && if is_whole { self.is_of_dump() } else { self.may_become_dump() };
            if !is_of_dump && (!self.holds_all || self.held.len() + self.undecided.len() > MOST_HELD) {
                passed.append(&mut self.take());
                self.is_in_line = !is_whole;
            } else if is_whole {
                if self.held.len() < MOST_HELD {
                    self.held.extend(&self.undecided);
                }
                self.undecided.clear();
                (self.has_dump, self.is_in_line) = (self.has_dump || is_of_dump, false);
            }
        }
        passed
    }

    /// Whether the start of a line is held. gst writes a dump byte by byte, but without a pause.
    pub fn is_undecided(&self) -> bool {
        !self.undecided.is_empty() && !self.holds_all && !self.has_dump
    }

    /// Holds everything until the next [`Self::release`].
    pub fn hold_all(&mut self) {
        self.holds_all = true;
    }

    /// Answers the start of a line that nothing has followed, such as a prompt.
    pub fn give_up_on_line(&mut self) -> Vec<u8> {
        self.is_in_line = true;
        self.take()
    }

    /// Answers all that is held, for when gst has shown that it has not crashed.
    pub fn release(&mut self) -> Vec<u8> {
        (self.holds_all, self.is_in_line) = (false, false);
        self.take()
    }

    /// Drops what gst has said of its own methods since [`Self::hold_all`], for an error that tells more.
    pub fn drop_complaints(&mut self) {
        if self.holds_all {
            let lines = self.held.split_inclusive(|&byte| byte == b'\n');
            self.held =
                lines.filter(|line| !line.starts_with(COMPLAINT.as_bytes())).flatten().copied().collect();
        }
    }

    pub fn has_dump(&self) -> bool {
        self.has_dump
    }

    pub fn is_out_of_memory(&self) -> bool {
        memchr::memmem::find(&self.held, NO_MEMORY[0].as_bytes()).is_some()
    }

    fn take(&mut self) -> Vec<u8> {
        self.has_dump = false;
        [std::mem::take(&mut self.held), std::mem::take(&mut self.undecided)].concat()
    }

    fn may_become_dump(&self) -> bool {
        let start = &self.undecided[..];
        let agrees = |known: &[u8]| known.starts_with(start) || start.starts_with(known);
        start.len() < MOST_HELD && (self.has_dump || STARTS.iter().any(|known| agrees(known.as_bytes())))
    }

    fn is_of_dump(&self) -> bool {
        let line = String::from_utf8_lossy(&self.undecided);
        let line = line.trim_end();
        let is_heading = line.rsplit_once(": ").is_some_and(|(_, text)| HEADINGS.contains(&text));
        let is_native_frame = line.ends_with(']') && line.contains("[0x");
        is_heading || is_native_frame || line.starts_with(FRAME) || NO_MEMORY.contains(&line)
    }
}
