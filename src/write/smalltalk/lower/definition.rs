//! What defines a class, apart from its methods: its superclass, shape, variables, pools and traits.

use super::Lower;
use super::class::Members;
use crate::ast::{Word, is_capitalised, is_identifier, is_word_part};
use crate::image::shapes::{self, Shape};
use crate::resolve::attributes::Attributes;
use crate::write::smalltalk::tree::{Basis, Definition, Traits};

impl<'t, 'a> Lower<'t, 'a> {
    pub(super) fn class_definition(
        &self,
        index: usize,
        comment: Option<&'t str>,
        members: &Members<'t>,
    ) -> Definition<'t> {
        let (build, classes) = (self.build, &self.whole.program.classes);
        let source = &classes.definitions[index];
        let basis = match source.written_base() {
            _ if source.attributes.is_trait.is_some() => Basis::Trait,
            "nil" => Basis::Nil,
            _ => Basis::Superclass(self.base_name(index)),
        };
        Definition {
            basis,
            shape: self.shape(index),
            comment,
            instance_variables: build.slice(&members.instance_variables),
            class_instance_variables: build.slice(&members.class_instance_variables),
            class_variables: build.slice(&members.class_variables),
            values: if self.whole.defines_values(index) { build.slice(&members.class_values) } else { &[] },
            pools: build.0.alloc_slice_fill_iter(
                source
                    .attributes
                    .pools
                    .iter()
                    .map(|pool| self.written_name(pool.text, classes.find_from(pool.text, index))),
            ),
            traits: self.traits(&source.attributes),
        }
    }

    /// The shape that a class has to declare, which may be one that it inherits.
    fn shape(&self, index: usize) -> Option<&'static Shape> {
        let (classes, dialect) = (&self.whole.program.classes, self.dialect);
        let written = |index: usize| classes.definitions[index].attributes.shape.map(|shape| shape.text);
        if written(index).is_some() || self.is_exact() {
            return dialect.shape(written(index)?);
        }
        let (inherited, outside) = (classes.definitions[index].shape, classes.outside(index));
        if let Some(inherit) = dialect.shape(shapes::INHERIT) {
            return Some(inherit)
                .filter(|_| inherited.is_some() || outside != "nil" && !dialect.system.is_plain(outside));
        }
        let of_stock_class = || {
            let mut known = shapes::OF_PHARO_CLASSES.iter().rev().filter(|_| dialect.has_class_builder);
            known.find(|(class, _)| dialect.system.inherits_from(outside, class)).map(|&(_, shape)| shape)
        };
        dialect.shape(inherited.or_else(of_stock_class)?)
    }

    fn traits(&self, attributes: &Attributes<'a>) -> Option<Traits<'t>> {
        let Attributes { uses, class_uses, .. } = attributes;
        let sum = |words: &[Word], suffix: &str| {
            let term = |(index, word): (usize, &Word)| match is_identifier(word.text) {
                true => format!("{}{suffix}", word.text),
                false if index == 0 => word.text.trim().into(),
                false => format!("({})", word.text.trim()),
            };
            self.build.text(&words.iter().enumerate().map(term).collect::<Vec<_>>().join(" + "))
        };
        let class_side = match class_uses[..] {
            [] => sum(&uses.iter().flat_map(traits_in).collect::<Vec<_>>(), " classTrait"),
            _ => sum(class_uses, " classTrait"),
        };
        let instance_side = if uses.is_empty() { "{}" } else { sum(uses, "") };
        (!class_side.is_empty()).then_some(Traits {
            instance_side,
            class_side,
            differ: !class_uses.is_empty(),
        })
    }
}

/// The names of the traits in a composition such as `A - {#x} + B`.
fn traits_in<'a>(composition: &Word<'a>) -> impl Iterator<Item = Word<'a>> + use<'a> {
    let (span, mut depth) = (composition.span, 0);
    let is_gap = move |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth > 0 || !is_word_part(c)
    };
    composition.text.split(is_gap).filter(|word| is_capitalised(word)).map(move |text| Word { text, span })
}
