//! Refuses a name that the image, a library or SUnit depends on, or that stands where the resolver
//! cannot tell what it means.

use super::{Refusal, Renamer};
use crate::ast::{
    Side, is_capitalised, is_identifier, is_operator, is_path, is_reserved, is_word_part, words_of,
};
use crate::ide::mentions::{Meaning, Mention, Role};
use crate::pipeline::Destination;
use crate::resolve::Variable;
use crate::resolve::message::first_part;
use crate::resolve::selectors::methods::Receiver;
use crate::resolve::sends::Home;
use crate::source::Span;
use crate::write::smalltalk::dialect::Dialect;

/// What SUnit sends to a test or a resource, whether or not the index has SUnit.
const SUNIT_HOOKS: &str = "defaultTimeout expectedErrors expectedFailures isAbstract isAvailable performTest resources \
    runCase setUp shouldInheritSelectors shouldPass tearDown";
const SUNIT_CLASSES: [&str; 2] = ["TestCase", "TestResource"];
const RESPELLED: &str = "starts with `_`, which this Smalltalk cannot spell in every place";

impl<'r, 'a> Renamer<'r, 'a> {
    /// Whether it can do without the name that it has.
    pub(super) fn check_old(&self, meaning: &Meaning<'a>) -> Result<(), Refusal> {
        let name = self.name_of(meaning);
        match meaning {
            Meaning::Selector(_) if is_operator(name) => return Err("an operator cannot be renamed".into()),
            Meaning::Selector(_) => self.check_old_selector(meaning, name)?,
            Meaning::Global(path) if self.analysis.defines(meaning) && self.is_image_global(path) => {
                return Err(format!("the image has `{name}` too, and this definition changes that class"));
            }
            _ => {}
        }
        if !self.analysis.defines(meaning) {
            return Err(format!("the program does not define `{name}`"));
        }
        self.check_uncertain_places(meaning, name)
    }

    /// Whether it can have the `new` name.
    pub(super) fn check_new(&self, meaning: &Meaning<'a>, new: &str) -> Result<(), Refusal> {
        let fault = match *meaning {
            _ if is_reserved(new) => Some("is reserved"),
            Meaning::Selector(_) => self.fault_as_selector(meaning, new),
            _ if !is_identifier(new) => Some("is not a name"),
            _ if self.is_global(new) => Some("is a class or a global already"),
            Meaning::Global(_) => self.fault_as_class(self.name_of(meaning), new),
            Meaning::Variable(index) => {
                self.fault_as_variable(&self.analysis.program.bindings.variables[index], new)
            }
        };
        match fault {
            Some(fault) => Err(format!("`{new}` {fault}")),
            None => self.check_uncertain_places(meaning, new),
        }
    }

    fn check_old_selector(&self, meaning: &Meaning<'a>, name: &str) -> Result<(), Refusal> {
        let is_hook = self.is_sunit_hook(meaning, name);
        if is_hook
            || self.analysis.methods.outside(name).next().is_some()
                && self.lone_constructor(meaning).is_none()
        {
            return Err(format!("the image defines `{name}` too, and would go on sending it"));
        }
        let library_class = self.mentions_of(meaning).find_map(|mention| self.unknown_class_behind(mention));
        match library_class.filter(|_| self.analysis.defines(meaning)) {
            Some(class) => Err(format!(
                "`{name}` may belong to `{class}`, whose methods stc does not know; `stc index` finds them"
            )),
            None => Ok(()),
        }
    }

    fn fault_as_selector(&self, meaning: &Meaning<'a>, new: &str) -> Option<&'static str> {
        let (methods, old) = (&self.analysis.methods, self.name_of(meaning));
        let is_sent = self.mentions_of(&Meaning::Selector(new.to_owned().into())).next().is_some();
        let is_test = |selector: &str| selector.starts_with("test") && !selector.contains(':');
        match self.lone_constructor(meaning) {
            _ if self.is_respelled(new) => Some(RESPELLED),
            Some(class) if methods.is_defined(new) && !methods.understands(class, new) => None,
            _ if methods.outside(new).next().is_some() || self.is_sunit_hook(meaning, new) => {
                Some("is a selector of the image")
            }
            _ if methods.is_own(new) => Some("is a selector of the program already"),
            _ if is_sent => Some("is sent already, and those sends would find this method"),
            _ if is_test(old) == is_test(new) || !self.is_in_test_class(meaning, Some(Side::Instance)) => {
                None
            }
            _ if is_test(old) => Some("does not start with `test`, so the test would no longer run"),
            _ => Some("starts with `test`, so the method would run as a test"),
        }
    }

    fn fault_as_class(&self, old: &str, new: &str) -> Option<&'static str> {
        let program = self.analysis.program;
        let mut namespaces = program.classes.definitions.iter().filter_map(|it| it.attributes.namespace);
        if is_capitalised(old) && !is_capitalised(new) {
            Some("needs a capital")
        } else if self.is_respelled(new) {
            Some(RESPELLED)
        } else if self.is_image_global(new) {
            Some("is a class or a global already")
        } else {
            let is_in_use = program.bindings.top_level.contains_key(new)
                || namespaces.any(|path| path.text.split("::").any(|space| space == new));
            is_in_use.then_some("is in use already")
        }
    }

    /// The translation gives a variable another name where it must, but not in an exact file.
    fn fault_as_variable(&self, variable: &Variable, new: &str) -> Option<&'static str> {
        let library = self.analysis.library;
        let is_inherited = |(definition, side): (u32, Side)| {
            let outside = self.analysis.program.classes.outside(definition as usize);
            let instances = if side == Side::Class { "Class" } else { outside };
            library.system.variables(instances).contains(&new)
                || library.index.variables(outside, side).any(|inherited| inherited == new)
        };
        if !variable.is_exact {
            None
        } else if self.is_respelled(new) {
            Some(RESPELLED)
        } else if is_capitalised(new) != is_capitalised(variable.name) {
            Some("starts with a letter of the other case, which in an exact file the compiler may mind")
        } else {
            variable.home.is_some_and(is_inherited).then_some("is an inherited variable")
        }
    }

    fn dialect(&self) -> Option<&'static Dialect> {
        self.analysis.options.for_smalltalk(Destination::File).ok().map(|settings| settings.dialect)
    }

    fn is_respelled(&self, name: &str) -> bool {
        let is_spelled = |word| self.dialect().is_none_or(|dialect| (dialect.spells_underscored)(word));
        name.split(':').any(|word| word.starts_with('_') && !is_spelled(word))
    }

    fn is_image_global(&self, name: &str) -> bool {
        self.analysis.library.index.has(name) || self.analysis.library.system.has(name)
    }

    fn is_global(&self, name: &str) -> bool {
        self.class_names.contains(name)
            || self.analysis.library.index.has(name)
            || self.analysis.program.bindings.made_globals.contains(name)
    }

    /// The class side that has a constructor, if nothing else has its selector there or sends it.
    /// Only `Class(...)` can then reach it, so the selector may be one that other classes have too.
    fn lone_constructor(&self, meaning: &Meaning<'a>) -> Option<Receiver<'a>> {
        let (methods, mut mentions) = (&self.analysis.methods, self.mentions_of(meaning));
        let (Role::Method(home, method), None) = (mentions.next()?.role, mentions.next()) else {
            return None;
        };
        let (owner, selector) = (methods.owner(home), self.name_of(meaning));
        let class = Receiver::KindOf(owner);
        let overrides = methods.outside(selector).any(|other| methods.may_serve(other, class));
        (self.is_constructor(home, method) && !overrides).then_some(class)
    }

    /// Where a mention defines its selector.
    fn home_of(&self, mention: &Mention<'a>) -> Option<Home> {
        match mention.role {
            Role::Method(home, _) => Some(home),
            Role::Accessor(name) => {
                let (definition, side) = self.analysis.program.variable(name)?.home?;
                Some(Home { definition: definition as usize, side })
            }
            _ => None,
        }
    }

    /// Whether a class that SUnit sends messages to may have the method, on some `side` or on either.
    fn is_in_test_class(&self, meaning: &Meaning<'a>, side: Option<Side>) -> bool {
        let (classes, library) = (&self.analysis.program.classes, self.analysis.library);
        let is_for_tests = |home: Home| {
            let outside = classes.outside(home.definition);
            let above = std::iter::successors(Some(outside), |class| library.index.superclass(class));
            let own =
                classes.lineage(home.definition).map(|index| classes.definitions[index].class.name.text);
            // An index may be wrong, and have a cycle.
            own.chain(above.take(200)).any(|class| SUNIT_CLASSES.contains(&class))
                || classes.definitions[classes.definitions[home.definition].root]
                    .attributes
                    .is_trait
                    .is_some()
        };
        let homes = self.mentions_of(meaning).filter_map(|mention| self.home_of(mention));
        homes.filter(|home| side.is_none_or(|side| side == home.side)).any(is_for_tests)
    }

    fn is_sunit_hook(&self, meaning: &Meaning<'a>, selector: &str) -> bool {
        SUNIT_HOOKS.split_ascii_whitespace().any(|hook| hook == selector)
            && self.is_in_test_class(meaning, None)
    }

    /// The class or trait of some library that a method may be a hook of, or that a send goes to.
    fn unknown_class_behind(&self, mention: &Mention<'a>) -> Option<&'a str> {
        let (program, index) = (self.analysis.program, self.analysis.library.index);
        let classes = &program.classes;
        let is_unknown = |name: &str, definition| {
            classes.seen_from(name, definition).is_none()
                && !index.has(name.trim_start_matches("Smalltalk::"))
                && !SUNIT_CLASSES.contains(&name)
                && name != "nil"
        };
        if let Role::Send(send) = mention.role {
            let name = send.head.name().filter(|name| send.is_first && program.is_free(name))?.text;
            let definition = send.home.map(|home| home.definition);
            let may_be_variable = program.bindings.made_globals.contains(name)
                || definition.is_some_and(|definition| self.sees_more_variables(definition));
            return (is_capitalised(name) && !may_be_variable && is_unknown(name, definition))
                .then_some(name);
        }
        let definition = self.home_of(mention)?.definition;
        let traits = classes.lineage(definition).flat_map(|user| {
            let attributes = &classes.definitions[user].attributes;
            let words = attributes.uses.iter().chain(&attributes.class_uses);
            let names = words.flat_map(|word| words_of(word.text)).filter(|it| is_capitalised(it));
            names.filter(move |name| is_unknown(name, Some(user)))
        });
        let outside = Some(classes.outside(definition)).filter(|class| is_unknown(class, None));
        outside.into_iter().chain(traits).next()
    }

    /// Whether pools or traits give the methods of a definition variables that the resolver does not bind.
    fn sees_more_variables(&self, definition: usize) -> bool {
        let classes = &self.analysis.program.classes;
        let mut attributes = classes.lineage(definition).map(|index| &classes.definitions[index].attributes);
        attributes.any(|it| it.brings_variables() || it.is_trait.is_some() || !it.class_uses.is_empty())
    }

    /// Refuses if `name`, which `meaning` has or is to have, stands where it may or may not mean that.
    fn check_uncertain_places(&self, meaning: &Meaning<'a>, name: &str) -> Result<(), Refusal> {
        // A refusal ends the renaming, so a name that comes here twice has passed.
        if self.is_field(meaning) && !self.safe_for_fields.borrow_mut().insert(name.into()) {
            return Ok(());
        }
        if let Some(span) = self.in_broken_text(meaning, first_part(name)) {
            let location = self.location(span);
            return Err(format!(
                "`{name}` stands at {location}, in a file that does not parse; mend that first"
            ));
        }
        if let Some(mention) = self.unresolved(meaning, name) {
            let location = self.location(mention.span);
            return Err(format!(
                "stc cannot tell what `{name}` means at {location}, which a pool, trait or namespace may decide"
            ));
        }
        self.check_reflection(meaning, name)
    }

    /// A place of `word` that is no mention, in a file with syntax errors. It may be code that has been left
    /// out of the tree, or swallowed by a string or a comment that is not closed.
    fn in_broken_text(&self, meaning: &Meaning<'a>, word: &str) -> Option<Span> {
        let (program, workspace) = (self.analysis.program, self.analysis.workspace);
        let only_file = self.only_file(meaning);
        let mut broken = (0..program.files.len()).filter(|&file| {
            !workspace.tree(file).syntax_errors.is_empty() && only_file.is_none_or(|only| only == file)
        });
        broken.find_map(|file| {
            let text = program.files[file].text;
            let mut known: Vec<Span> = self.analysis.mentions(file).iter().flat_map(Mention::words).collect();
            known.sort_by_key(|span| (span.start, span.end));
            let is_known = |span: &Span| {
                let before = &known[..known.partition_point(|known| known.start <= span.start)];
                before.last().is_some_and(|known| span.end <= known.end)
            };
            let is_whole = |&(at, _): &(usize, &str)| {
                !text.all[..at].ends_with(is_word_part)
                    && !text.all[at + word.len()..].starts_with(is_word_part)
            };
            let places = text.all.match_indices(word).filter(is_whole);
            places.map(|(at, _)| text.span(at, at + word.len())).find(|span| !is_known(span))
        })
    }

    /// A mention of `name` that the resolver leaves to the Smalltalk, which may find `meaning` by it.
    fn unresolved(&self, meaning: &Meaning<'a>, name: &str) -> Option<&'r Mention<'a>> {
        let program = self.analysis.program;
        let is_field = self.is_field(meaning);
        if !is_field && !matches!(meaning, Meaning::Global(_)) {
            return None;
        }
        let sees_more = |span: Span| {
            let mut definitions = program.definitions_in(program.file_at(span.start));
            definitions.any(|index| {
                let class = program.classes.definitions[index].class.span;
                (class.start..class.end).contains(&span.start) && self.sees_more_variables(index)
            })
        };
        self.mentions.iter().find(|mention| match mention.meaning {
            Meaning::Global(path) if !self.analysis.defines(&mention.meaning) => match is_field {
                true if is_path(path) => path.rsplit("::").next() == Some(name),
                // In Squeak a class variable gets a capital.
                true => path.eq_ignore_ascii_case(name) && sees_more(mention.span),
                false => path.split("::").any(|part| part == name),
            },
            _ => false,
        })
    }
}
