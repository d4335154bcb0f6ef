//! `stc index`

use super::arguments::Index;
use super::files;
use super::messages::{Messages, count};
use crate::Target;
use crate::failure::{Failure, Outcome};
use crate::host::errand::Smalltalk;
use crate::host::index;
use crate::project::{INDEX_FILE, Project};

pub fn index(arguments: &Index, messages: &Messages) -> Outcome {
    let project = Project::find(&[])?;
    let target = project.target(arguments.to);
    let refuse = |text: &str| Err(Failure::Trouble(text.into()));
    match target {
        Target::JavaScript | Target::Scheme => return refuse("only a Smalltalk has an image"),
        _ if arguments.script => return files::print(index::script(target, INDEX_FILE)?),
        Target::Pharo => {
            return refuse(
                "stc cannot ask Pharo itself; paste what `stc index --to pharo --script` prints into it",
            );
        }
        Target::Gst | Target::Squeak => {}
    }
    let image = arguments.image.clone().or_else(|| project.image(target));
    let (index, path) =
        (index::ask(Smalltalk { target, image: image.as_deref() })?, project.path(INDEX_FILE));
    files::replace(&path, index.sorted())?;
    let counts = index.counts();
    messages.note(&format!(
        "Indexed {} and {} into {}",
        count(counts.classes, "class", "classes"),
        count(counts.selectors, "selector", "selectors"),
        path.display()
    ));
    Ok(())
}
