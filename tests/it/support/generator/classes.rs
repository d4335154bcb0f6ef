//! Makes classes, and the code that uses them.

use super::code::{Generator, Kind, NAMES, Scope};
use super::tree::*;

const ADD: Option<&str> = Some("object . add§( each )");

static STOCK: [Stock; 11] = [
    Stock { name: "Object", constructors: &["new"], add: None },
    Stock { name: "Magnitude", constructors: &["new"], add: None },
    Stock { name: "Error", constructors: &["new"], add: None },
    Stock {
        name: "OrderedCollection",
        constructors: &["new", "new§( 3 )", "with§( 1 )", "withAll§( [ 1 , 2 ] )"],
        add: ADD,
    },
    Stock {
        name: "SortedCollection",
        constructors: &["new", "new§( 3 )", "sortBlock§{ | p , q | p > q }"],
        add: ADD,
    },
    Stock { name: "Set", constructors: &["new", "new§( 20 )", "with§( 1 , with: 2 )"], add: ADD },
    Stock { name: "Bag", constructors: &["new", "with§( 1 )"], add: ADD },
    Stock { name: "Dictionary", constructors: &["new", "new§( 9 )"], add: Some("object§[ each ] = 0") },
    Stock { name: "Array", constructors: &["new§( 2 )", "with§( 1 )", "withAll§( [ 1 ] )"], add: None },
    Stock {
        name: "ReadStream",
        constructors: &["on§( [ 1 ] )", "on§( [ 1 , 2 ] , from: 1 , to: 1 )"],
        add: None,
    },
    Stock { name: "WriteStream", constructors: &["on§( [ 1 ] )", "with§( [ 1 ] )"], add: None },
];

/// The class variables of each class. The first counts how often its instances' values were set.
const SHARED: [[Name; 3]; 4] =
    [["made1", "n1", "Limit1"], ["made2", "n2", "Time"], ["made3", "n3", "Limit3"], ["made4", "n4", "point"]];

impl Generator {
    pub fn add_classes(&mut self, seed: u64) {
        let count = self.rng.usize(1..=SHARED.len());
        self.below_exact = (0..count).map(|_| self.features.files && self.rng.u8(0..3) == 0).collect();
        for index in 0..count {
            // The name does not tell which class needs which.
            let name = format!("K{seed}{}{index}", self.rng.lowercase());
            let class = self.class(name, index);
            self.classes.push(class);
        }
        self.refuel();
        let index = self.rng.usize(0..self.classes.len());
        self.classes[index].late = Some(self.use_of_class(self.classes.len(), &Scope::default(), 1));
    }

    fn lineage(&self, class: Option<usize>) -> impl Iterator<Item = &Class> {
        std::iter::successors(class, |&index| self.classes[index].parent).map(|index| &self.classes[index])
    }

    fn class(&mut self, name: String, index: usize) -> Class {
        let parent = (index > 0 && self.rng.bool()).then(|| self.rng.usize(0..index));
        let stock = match parent {
            Some(parent) => self.classes[parent].stock,
            None => &STOCK[self.rng.usize(0..2 * STOCK.len()).saturating_sub(STOCK.len())],
        };
        // What a count is at any moment depends on the order of the rest, so nothing reads one.
        let inherited = self.lineage(parent).flat_map(|class| &class.shared[1..]);
        let mut scope = Scope { classes: Some(index), ..Scope::default() }
            .with(inherited.map(|variable| (variable.name, Kind::Constant)));
        let mut shared = vec![Variable { name: SHARED[index][0], value: Initial::Expr(Expr::Number(0)) }];
        for &name in &SHARED[index][1..] {
            self.fuel_for_value();
            shared.push(Variable { name, value: Initial::Expr(self.expr(&scope, 2)) });
            scope.names.push((name, Kind::Constant));
        }
        let mut written = vec![0, 1, 2];
        self.rng.shuffle(&mut written);
        self.refuel();
        let helper = self.block(1, &Scope { in_method: true, ..scope.clone() }, 2);

        let kind_of = |field: &Variable| {
            (field.name, if matches!(field.value, Initial::None) { Kind::Unset } else { Kind::Number })
        };
        scope = scope.with(self.lineage(parent).flat_map(|class| &class.fields).map(kind_of));
        let mut fields = Vec::new();
        for name in self.rng.choose_multiple(NAMES, 2) {
            if !scope.names.iter().any(|(taken, _)| *taken == name) {
                self.fuel_for_value();
                let value =
                    if self.rng.u8(0..4) == 0 { Initial::None } else { Initial::Expr(self.expr(&scope, 2)) };
                fields.push(Variable { name, value });
                scope.names.extend(fields.last().map(kind_of));
            }
        }
        self.refuel();
        let initialize = self
            .rng
            .bool()
            .then(|| Initialize { sends_super: self.rng.bool(), body: self.block(0, &scope, 2) });
        let methods = std::array::from_fn(|number| {
            self.refuel();
            let scope = Scope {
                methods: number,
                overridden: parent.map(|_| number),
                in_method: true,
                to_super: match parent {
                    Some(_) if stock.is_plain() => {
                        &[Prelude::Remainder, Prelude::Power, Prelude::Join, Prelude::Put]
                    }
                    Some(_) => &[Prelude::Remainder, Prelude::Power],
                    None => &[],
                },
                ..scope.clone()
            };
            (parent.is_none() || self.rng.bool()).then(|| self.block(1, &scope, 2))
        });
        let (is_below_exact, has_join) =
            (self.below_exact[index], self.features.files && self.rng.u8(0..4) == 0);
        Class {
            name,
            is_below_exact,
            has_join,
            stock,
            parent,
            shared,
            written,
            late: None,
            helper,
            fields,
            initialize,
            methods,
        }
    }

    /// A number that is right only if a name or a send to `super` means what it should.
    pub fn probe(&mut self, scope: &Scope) -> Expr {
        if let Some(&selector) = self.rng.choice(scope.to_super).filter(|_| self.rng.bool()) {
            return Expr::ToSuper(selector, Expr::Number(self.rng.i64(0..9)).into());
        }
        let class = self.rng.usize(0..self.below_exact.len());
        let routes = [Route::Here, Route::Here, Route::Extension, Route::ExactFile, Route::WithGlobal];
        Expr::Tag(routes[self.rng.usize(0..if self.below_exact[class] { 5 } else { 3 })], class)
    }

    /// Code that uses one of the first `count` classes.
    pub fn use_of_class(&mut self, count: usize, scope: &Scope, depth: u32) -> Expr {
        let class = self.rng.usize(0..count);
        let stock = self.classes[class].stock;
        match self.rng.u8(0..4) {
            0 => Expr::Shared(class, SHARED[class][self.rng.usize(1..3)]),
            1 => Expr::Helper(class, self.expr(scope, depth).into()),
            _ => {
                let changes = [Change::None, Change::Copy, Change::Grow, Change::Select];
                Expr::Object(Box::new(Life {
                    class,
                    constructor: self.rng.choice(stock.constructors).unwrap(),
                    change: changes[self.rng.usize(0..if stock.add.is_some() { 4 } else { 2 })],
                    sends: [0, 1].map(|_| (self.rng.usize(0..2), self.expr(scope, 0))),
                }))
            }
        }
    }
}
