//! Where the classes of a program stand: in which namespace, under which name, and with which exact class above.
//!
//! None of that changes what the program prints. Names are chosen to collide, with each other and with the
//! system's, and a class is named by its name alone wherever the rule in the manual allows that.

use fastrand::Rng;

use super::code::NAMES;
use super::tree::Class;

/// A class as far as names go.
pub struct Placed {
    pub name: String,
    /// The namespaces that hold it, from the outside in.
    pub namespace: Vec<String>,
    pub superclass: Option<usize>,
}

/// What code sees names from.
#[derive(Clone, Copy, Default)]
pub struct Viewpoint<'a> {
    /// The class whose method it is in, if that is one of the program's.
    pub class: Option<usize>,
    /// The namespace of its extension, or of the definition whose first line it is.
    pub namespace: &'a [String],
}

pub struct Arrangement {
    /// The classes of the program, and then the exact ones.
    pub classes: Vec<Placed>,
    /// The namespaces to choose from. The first is none.
    pub namespaces: Vec<Vec<String>>,
}

impl Arrangement {
    /// Every class is a global with a name of its own.
    pub fn plain(classes: &[Class]) -> Self {
        let place = |class: &Class| Placed {
            name: class.name.clone(),
            namespace: Vec::new(),
            superclass: class.parent,
        };
        Self { classes: classes.iter().map(place).collect(), namespaces: vec![Vec::new()] }
    }

    pub fn new(classes: &[Class], seed: u64, has_namespaces: bool, rng: &mut Rng) -> Self {
        let mut arrangement = Self::plain(classes);
        for index in (0..classes.len()).filter(|&index| classes[index].is_below_exact) {
            let exact = arrangement.classes.len();
            let superclass = arrangement.classes[index].superclass.replace(exact);
            arrangement.classes.push(Placed {
                name: format!("Exact{seed}x{index}"),
                namespace: Vec::new(),
                superclass,
            });
        }
        if !has_namespaces {
            return arrangement;
        }
        let (north, south) = (format!("North{seed}"), format!("South{seed}"));
        arrangement.namespaces.extend([
            vec![north.clone()],
            vec![north.clone(), "Inner".into()],
            vec![south],
        ]);
        for index in 0..arrangement.classes.len() {
            let namespace = rng.choice(&arrangement.namespaces).unwrap().clone();
            // The code itself names Array.
            let stock = classes
                .get(index)
                .map(|class| class.stock.name)
                .filter(|name| !["Array", "Object"].contains(name));
            let item = format!("Item{seed}");
            let names =
                [&item, &item, &item, &north, "Dictionary", "Character", "Set", stock.unwrap_or("Bag")];
            let name =
                if namespace.is_empty() { item.clone() } else { rng.choice(names).unwrap().to_string() };
            let is_free = arrangement.find(&namespace, &name).is_none();
            let placed = &mut arrangement.classes[index];
            placed.namespace = namespace;
            if is_free && rng.u8(..5) > 0 {
                placed.name = name;
            }
        }
        arrangement
    }

    fn find(&self, namespace: &[String], name: &str) -> Option<usize> {
        self.classes.iter().position(|class| class.namespace == namespace && class.name == name)
    }

    /// The class of the program that a name alone means.
    pub fn meaning(&self, name: &str, from: Viewpoint) -> Option<usize> {
        let lineage = std::iter::successors(from.class, |&class| self.classes[class].superclass);
        let namespaces: Vec<&[String]> = [from.namespace]
            .into_iter()
            .chain(lineage.map(|class| &self.classes[class].namespace[..]))
            .collect();
        let searched = namespaces.iter().enumerate().flat_map(|(place, namespace)| {
            let next = namespaces.get(place + 1).copied().unwrap_or(&[]);
            (1..=namespace.len())
                .rev()
                .map(|length| &namespace[..length])
                .filter(move |outer| !next.starts_with(outer))
        });
        searched.chain([&[][..]]).find_map(|namespace| self.find(namespace, name))
    }

    /// A way to name a class. `short` asks for its name alone, if that will do.
    pub fn spelling(&self, class: usize, from: Viewpoint, short: bool) -> String {
        let Placed { name, namespace, .. } = &self.classes[class];
        let is_seen = self.meaning(name, from) == Some(class) && !NAMES.contains(&name.as_str());
        if is_seen && (short || namespace.is_empty()) {
            return name.clone();
        }
        let from_top = namespace.is_empty();
        format!(
            "{}{}",
            if from_top { "Smalltalk::" } else { "" },
            [&namespace[..], std::slice::from_ref(name)].concat().join("::")
        )
    }
}
