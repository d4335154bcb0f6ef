//! Takes a driver's lines out of the output that they stand in.

pub enum Sifted {
    Output(Vec<u8>),
    /// What follows a tag, up to the line end.
    Line(String),
}

pub struct Sifter {
    tag: String,
    pending: Vec<u8>,
}

impl Sifter {
    pub fn new() -> Self {
        Self { tag: format!("<stc{}>", std::process::id()), pending: Vec::new() }
    }

    pub fn tag(&self) -> &str {
        &self.tag
    }

    /// All that is complete once `bytes` have come.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Sifted> {
        self.pending.extend_from_slice(bytes);
        let (tag, mut rest, mut sifted) = (self.tag.as_bytes(), &self.pending[..], Vec::new());
        loop {
            // The tag may have been cut in two, so its start at the very end is held back too.
            let starts_tag = |&at: &usize| rest[at..].starts_with(tag) || tag.starts_with(&rest[at..]);
            let start = memchr::memchr_iter(tag[0], rest).find(starts_tag).unwrap_or(rest.len());
            sifted.extend((start > 0).then(|| Sifted::Output(rest[..start].into())));
            rest = &rest[start..];
            let Some(end) = memchr::memchr(b'\n', rest) else { break };
            sifted.push(Sifted::Line(String::from_utf8_lossy(&rest[tag.len()..end]).into()));
            rest = &rest[end + 1..];
        }
        self.pending = rest.into();
        sifted
    }

    /// What was held back when the output ended.
    pub fn finish(self) -> Sifted {
        Sifted::Output(self.pending)
    }
}
