//! The sources of a program are laid end to end in one range of *offsets*, so a [`Span`] needs no
//! file number. A [`Text`] is one source together with the offset of its first byte.

use super::{Location, Source, limits};

/// A range of offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    /// The empty span at an offset.
    pub fn at(offset: u32) -> Self {
        Self::new(offset, offset)
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    /// The gap between this span and `next`. It is empty if they overlap.
    pub fn until(self, next: Self) -> Self {
        Self::new(self.end, next.start.max(self.end))
    }
}

/// The text of one source, addressed by offsets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Text<'a> {
    pub all: &'a str,
    pub base: u32,
}

impl<'a> Text<'a> {
    pub fn get(self, span: Span) -> &'a str {
        &self.all[(span.start - self.base) as usize..(span.end - self.base) as usize]
    }

    /// The span of the bytes `start..end` of this text.
    pub fn span(self, start: usize, end: usize) -> Span {
        Span::new(self.base + start as u32, self.base + end as u32)
    }

    pub fn end(self) -> u32 {
        self.base + self.all.len() as u32
    }
}

/// The sources of one program, laid end to end.
#[derive(Clone, Debug)]
pub(crate) struct Sources {
    sources: Vec<Source>,
    bases: Vec<u32>,
}

impl Sources {
    /// Fails with the first source that goes past a size limit.
    pub fn new(sources: &[Source]) -> Result<Self, Source> {
        let mut next = 0;
        let mut bases = Vec::with_capacity(sources.len());
        for source in sources {
            bases.push(next as u32);
            // The extra offset keeps the end of one source apart from the start of the next.
            next += source.text().len() + 1;
            if source.text().len() > limits::SOURCE_BYTES || next > limits::PROGRAM_BYTES {
                return Err(source.clone());
            }
        }
        Ok(Self { sources: sources.to_vec(), bases })
    }

    /// Each source starts at the offset beside it. They are in order, and do not overlap.
    pub fn at(placed: impl Iterator<Item = (Source, u32)>) -> Self {
        let (sources, bases) = placed.unzip();
        Self { sources, bases }
    }

    pub fn all(&self) -> impl Iterator<Item = (&Source, Text<'_>)> {
        self.sources
            .iter()
            .zip(&self.bases)
            .map(|(source, &base)| (source, Text { all: source.text(), base }))
    }

    /// Which source holds an offset.
    pub fn index_of(&self, offset: u32) -> usize {
        self.bases.partition_point(|&base| base <= offset) - 1
    }

    pub fn locate(&self, offset: u32) -> Location {
        let index = self.index_of(offset);
        Location { source: self.sources[index].clone(), at: (offset - self.bases[index]) as usize }
    }
}
