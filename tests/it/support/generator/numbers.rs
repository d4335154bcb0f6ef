//! Calculations with large integers, fractions and floats: how they are made and written, and what they answer.

use fastrand::Rng;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::tree::{Expr, MODULUS};

pub enum Calculation {
    /// An expression of the rest of the program.
    Small(Box<Expr>),
    /// An integer, or a quotient of two.
    Rational(BigRational),
    /// `digits` times ten to the `exponent`.
    Float {
        digits: i64,
        exponent: i32,
    },
    Unary(Box<Calculation>, &'static str),
    Binary(Box<Calculation>, &'static str, Box<Calculation>),
    Power(Box<Calculation>, i32),
}

/// The two ways in which a gst rounds a float to 64 bits before it rounds it to 53. docs/numbers.md names both.
#[derive(Clone, Copy, Default)]
pub struct Rounding {
    /// The 32-bit x86 does so with each result.
    pub results_twice: bool,
    /// The compiler does so with each literal, unless `stc run` has written it.
    pub literals_twice: bool,
}

#[derive(Clone)]
pub enum Number {
    Exact(BigRational),
    Float(f64),
}

fn whole(value: i128) -> BigRational {
    BigRational::from_integer(value.into())
}

/// Many lie at the edge of a SmallInteger or of a machine word.
fn integer(rng: &mut Rng) -> i128 {
    let size = match rng.u8(0..4) {
        0 => rng.i128(1..12),
        1 => (1 << rng.choice([15, 29, 30, 31, 32, 53, 61, 62, 63, 64]).unwrap()) + rng.i128(-1..=1),
        _ => {
            let bits = rng.u32(8..100);
            rng.i128(1..1 << bits)
        }
    };
    if rng.u8(0..3) == 0 { -size } else { size }
}

impl Calculation {
    /// Up to a `depth` of 3, every value is in the range of a float.
    pub fn new(rng: &mut Rng, depth: u32, small: &mut dyn FnMut() -> Expr) -> Self {
        if depth == 0 {
            return match rng.u8(0..6) {
                0 | 1 => Self::Small(small().into()),
                2 => {
                    let base =
                        whole(rng.i128(1..1 << 12) * if rng.bool() { 1 } else { -1 }) / whole(rng.i128(1..3));
                    Self::Power(Self::Rational(base).into(), rng.i32(-3..8))
                }
                _ => Self::literal(rng),
            };
        }
        let left = Self::new(rng, depth - 1, small);
        match rng.u8(0..10) {
            0 => {
                let selectors = ["negated", "abs", "floor", "ceiling", "truncated", "asFloat"];
                Self::Unary(left.into(), rng.choice(selectors).unwrap())
            }
            // A literal is never zero.
            1..=3 => {
                let right = Self::literal(rng);
                let operators =
                    if left.is_float() || right.is_float() { &["/"][..] } else { &["/", "%", "//"] };
                Self::Binary(left.into(), rng.choice(operators).unwrap(), right.into())
            }
            _ => {
                let (operator, depth) = (rng.choice(["+", "-", "*", "*"]).unwrap(), rng.u32(0..depth));
                Self::Binary(left.into(), operator, Self::new(rng, depth, small).into())
            }
        }
    }

    fn literal(rng: &mut Rng) -> Self {
        match rng.u8(0..6) {
            0 => {
                let most = 10_i64.pow(rng.u32(1..18));
                Self::Float {
                    digits: rng.i64(1..most) * if rng.bool() { 1 } else { -1 },
                    exponent: rng.i32(-20..10),
                }
            }
            1 => Self::Rational(whole(integer(rng)) / whole(integer(rng))),
            _ => Self::Rational(whole(integer(rng))),
        }
    }

    fn is_float(&self) -> bool {
        match self {
            Self::Float { .. } | Self::Unary(_, "asFloat") => true,
            Self::Unary(operand, "negated" | "abs") => operand.is_float(),
            Self::Binary(left, _, right) => left.is_float() || right.is_float(),
            _ => false,
        }
    }

    /// The source, as one operand. `small` writes an operand of the rest of the program.
    pub fn source(&self, small: &dyn Fn(&Expr) -> String) -> String {
        match self {
            Self::Small(expr) => small(expr),
            Self::Rational(value) if value.is_integer() => value.to_string(),
            Self::Rational(value) => format!("( {} / {} )", value.numer(), value.denom()),
            Self::Float { digits, exponent } => format!("{digits}e{exponent}"),
            Self::Unary(operand, selector) => format!("{} . {selector}", operand.source(small)),
            Self::Binary(left, "//", right) => {
                format!("{} . '//'§( {} )", left.source(small), right.source(small))
            }
            Self::Binary(left, operator, right) => {
                format!("( {} {operator} {} )", left.source(small), right.source(small))
            }
            Self::Power(base, exponent) => format!("( {} ** {exponent} )", base.source(small)),
        }
    }

    /// The source for [`Number::digest`] of this.
    pub fn digest_source(&self, small: &dyn Fn(&Expr) -> String) -> String {
        let (exact, source) = (if self.is_float() { " . asExactFraction" } else { "" }, self.source(small));
        format!(
            "{{ | exact | exact . numerator + exact . denominator % {MODULUS} }} . value§( {source}{exact} )"
        )
    }

    pub fn value<E>(&self, rounding: Rounding, small: &dyn Fn(&Expr) -> Result<i64, E>) -> Result<Number, E> {
        Ok(match self {
            Self::Small(expr) => Number::Exact(whole(small(expr)?.into())),
            Self::Rational(value) => Number::Exact(value.clone()),
            Self::Float { digits, exponent } => Number::Float(round(
                &(whole((*digits).into()) * whole(10).pow(*exponent)),
                rounding.literals_twice,
            )),
            Self::Unary(operand, selector) => operand.value(rounding, small)?.unary(selector),
            Self::Binary(left, operator, right) => {
                left.value(rounding, small)?.binary(operator, &right.value(rounding, small)?, rounding)
            }
            Self::Power(base, exponent) => Number::Exact(base.value(rounding, small)?.exact().pow(*exponent)),
        })
    }
}

/// The nearest double, or that which is nearest to the nearest float of 64 bits.
fn round(exact: &BigRational, twice: bool) -> f64 {
    if !twice || exact.is_zero() {
        return exact.to_f64().unwrap();
    }
    let mut unit = whole(2).pow(exact.numer().bits() as i32 - exact.denom().bits() as i32 - 64);
    if (exact / &unit).abs() >= whole(1 << 64) {
        unit *= whole(2);
    }
    let (scaled, half) = (exact / &unit, whole(1) / whole(2));
    let is_tie = scaled.fract().abs() == half;
    let mantissa = if is_tie { (scaled * half).round() * whole(2) } else { scaled.round() };
    (mantissa * unit).to_f64().unwrap()
}

impl Number {
    fn exact(&self) -> BigRational {
        match self {
            Self::Exact(value) => value.clone(),
            Self::Float(value) => BigRational::from_float(*value).unwrap(),
        }
    }

    fn float(&self) -> f64 {
        match self {
            Self::Exact(value) => round(value, false),
            Self::Float(value) => *value,
        }
    }

    fn unary(&self, selector: &str) -> Self {
        match (selector, self) {
            ("asFloat", _) => Self::Float(self.float()),
            ("negated", Self::Float(value)) => Self::Float(-value),
            ("abs", Self::Float(value)) => Self::Float(value.abs()),
            ("negated", _) => Self::Exact(-self.exact()),
            ("abs", _) => Self::Exact(self.exact().abs()),
            ("floor", _) => Self::Exact(self.exact().floor()),
            ("ceiling", _) => Self::Exact(self.exact().ceil()),
            _ => Self::Exact(self.exact().trunc()),
        }
    }

    fn binary(&self, operator: &str, other: &Self, rounding: Rounding) -> Self {
        let apply = |left: BigRational, right: BigRational| match operator {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "/" => left / right,
            "//" => (left / right).floor(),
            _ => &left - (&left / &right).floor() * right,
        };
        if let (Self::Exact(left), Self::Exact(right)) = (self, other) {
            return Self::Exact(apply(left.clone(), right.clone()));
        }
        let (left, right) = (self.float(), other.float());
        let size =
            round(&apply(Self::Float(left).exact(), Self::Float(right).exact()), rounding.results_twice);
        // Only the machine knows the sign of a zero.
        let signed = match operator {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            _ => left / right,
        };
        Self::Float(size.copysign(signed))
    }

    /// A small integer that depends on every bit of this.
    pub fn digest(&self) -> i64 {
        let (exact, modulus) = (self.exact(), whole(MODULUS.into()).to_integer());
        ((exact.numer() + exact.denom()) % modulus).to_i64().unwrap().rem_euclid(MODULUS)
    }

    pub fn printed(&self) -> String {
        match self {
            Self::Exact(value) if value.denom().is_one() => value.numer().to_string(),
            Self::Exact(value) => value.to_string(),
            Self::Float(value) => printed_by_gst(*value),
        }
    }
}

/// The shortest digits that read back, in gst's layout.
pub fn printed_by_gst(value: f64) -> String {
    // Of two such texts that are equally near, the shortest form takes the larger, and this one the even.
    let shortest = format!("{value:e}");
    let places = shortest.split('e').next().unwrap().split_once('.').map_or(0, |(_, places)| places.len());
    let even = format!("{value:.places$e}");
    let text = if even.parse() == Ok(value) { even } else { shortest };
    let (mantissa, exponent) = text.split_once('e').unwrap();
    let (sign, digits) = (if value.is_sign_negative() { "-" } else { "" }, mantissa.replace(['-', '.'], ""));
    let is_plain = value == 0.0 || (2_f64.powi(-53)..2_f64.powi(54)).contains(&value.abs());
    let point = if is_plain { exponent.parse::<i32>().unwrap() + 1 } else { 1 };
    let padded =
        "0".repeat((1 - point).max(0) as usize) + &format!("{digits:0<0$}", (point + 1).max(0) as usize);
    let (before, after) = padded.split_at(point.max(1) as usize);
    format!("{sign}{before}.{after}{}", if is_plain { String::new() } else { format!("d{exponent}") })
}
