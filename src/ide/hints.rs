//! The `value:` keywords that the text leaves unsaid.

use super::Workspace;
use super::analysis::Analysis;

impl Workspace {
    /// The bytes of a file at which an argument starts that has this keyword, in order.
    pub fn implicit_keywords(&self, file: usize) -> Vec<usize> {
        let find = |analysis: &Analysis| {
            let mut bytes = Vec::new();
            analysis.program.each_send(file, |send| {
                bytes.extend(
                    send.unnamed_arguments()
                        .iter()
                        .map(|argument| self.place(argument.value.span()).bytes.start),
                )
            });
            bytes.sort_unstable();
            Some(bytes)
        };
        self.analyze(find).unwrap_or_default()
    }
}
