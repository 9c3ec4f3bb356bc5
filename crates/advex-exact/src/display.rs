//! Numbers as text that the parser reads back: `(sqrt(5) - 1)/2`, or `(√5 − 1)/2` for pictures.
//!
//! A number is multiplied out to a sum of products, which is written over one denominator.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::form::{Form, Num, Parameter, Polynomial, Root};
use crate::polynomial::Remainder;
use crate::words::SUPERSCRIPTS;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Ascii,
    /// As `Ascii`, with each root of a polynomial written as `root_of(…)` in place of its name.
    InFull,
    Pretty,
}

/// `factor · parameter · √integer_radicand · √radicands[0] · … · powers[0] · …`
struct Product {
    factor: BigRational,
    /// The name of a parameter, with its exponent.
    parameter: Option<(String, usize)>,
    integer_radicand: BigInt,
    /// The radicands that are no integers.
    radicands: Vec<Num>,
    /// The names of roots, with their exponents.
    powers: Vec<(String, usize)>,
}

impl Product {
    fn of(factor: BigRational) -> Product {
        Product {
            factor,
            parameter: None,
            integer_radicand: BigInt::one(),
            radicands: Vec::new(),
            powers: Vec::new(),
        }
    }

    fn has_root(&self) -> bool {
        !(self.integer_radicand.is_one() && self.radicands.is_empty() && self.powers.is_empty())
    }

    fn is_negative(&self) -> bool {
        self.factor.is_negative()
    }

    /// The text of the product times `denominator`, without its sign.
    fn spell(&self, denominator: &BigInt, style: Style) -> String {
        let raise = |(name, power): &(String, usize)| match (power, style) {
            (1, _) => name.clone(),
            (_, Style::Ascii | Style::InFull) => format!("{name}^{power}"),
            (_, Style::Pretty) => format!("{name}{}", raised(&power.to_string())),
        };
        let mut parts = Vec::from_iter(self.parameter.as_ref().map(raise));
        if !self.integer_radicand.is_one() {
            parts.push(match style {
                Style::Ascii | Style::InFull => format!("sqrt({})", self.integer_radicand),
                Style::Pretty => format!("√{}", self.integer_radicand),
            });
        }
        for radicand in &self.radicands {
            let radicand = spell_number(radicand, style);
            parts.push(match style {
                Style::Ascii | Style::InFull => format!("sqrt({radicand})"),
                Style::Pretty => format!("√({radicand})"),
            });
        }
        for power in &self.powers {
            let needs_dot = style == Style::Pretty && !parts.is_empty();
            let dot = if needs_dot { "·" } else { "" };
            parts.push(format!("{dot}{}", raise(power)));
        }
        let numerator = (self.factor.abs() * denominator).to_integer();
        if !numerator.is_one() || parts.is_empty() {
            parts.insert(0, numerator.to_string());
        }
        match style {
            Style::Ascii | Style::InFull => parts.join("*"),
            Style::Pretty => parts.concat(),
        }
    }
}

/// A parameter must be in no denominator, but for those within roots.
fn products_of_number(number: &Num, style: Style) -> Vec<Product> {
    match &number.0 {
        _ if number.is_plain_zero() => Vec::new(),
        Form::Rational(value) => vec![Product::of(value.to_big())],
        Form::Function(x) => {
            let highest_first = x.numerator.coefficients().iter().enumerate().rev();
            let product = |(power, coefficient): (usize, &Num)| {
                let factor = coefficient
                    .to_big()
                    .filter(|_| !coefficient.is_plain_zero())?;
                Some(Product {
                    parameter: (power > 0).then(|| (x.parameter.name.clone(), power)),
                    ..Product::of(factor)
                })
            };
            highest_first.filter_map(product).collect()
        }
        Form::Surd(x) => {
            let mut products = products_of_number(&x.a, style);
            for mut product in products_of_number(&x.b, style) {
                match x.radicand.to_big() {
                    Some(radicand) if radicand.is_integer() => {
                        product.integer_radicand *= radicand.numer()
                    }
                    _ => product.radicands.push(x.radicand.clone()),
                }
                products.push(product);
            }
            products
        }
        Form::Element(x) if style == Style::InFull => {
            products_of_polynomial(&x.coefficients, &x.root.in_full(), style)
        }
        Form::Element(x) => products_of_polynomial(&x.coefficients, &x.root.name, style),
    }
}

/// The highest power comes first.
fn products_of_polynomial(coefficients: &[Num], name: &str, style: Style) -> Vec<Product> {
    let mut products = Vec::new();
    for (power, coefficient) in coefficients.iter().enumerate().rev() {
        for mut product in products_of_number(coefficient, style) {
            if power > 0 {
                product.powers.push((name.to_string(), power));
            }
            products.push(product);
        }
    }
    products
}

fn spell_number(number: &Num, style: Style) -> String {
    if let Some(parameter) = number.parameter() {
        let parts = std::slice::from_ref(number);
        return spell_with_parameter(parts, "", parameter, style);
    }
    let mut products = products_of_number(number, style);
    if products.iter().all(|product| product.powers.is_empty()) {
        // The positive products come first, and the simpler ones before the others.
        products.sort_by_key(|product| {
            (
                product.is_negative(),
                product.radicands.len(),
                product.integer_radicand.clone(),
            )
        });
    } else if let [first, .., last] = &products[..]
        && first.is_negative()
        && !last.is_negative()
    {
        // Powers stay in their order, from whichever end is positive.
        products.reverse();
    }
    spell_sum(&products, style)
}

/// A polynomial in `name`, over one denominator. Both parts have integer coefficients.
fn spell_with_parameter(
    coefficients: &[Num],
    name: &str,
    parameter: &Arc<Parameter>,
    style: Style,
) -> String {
    let below = Num::polynomial_in(parameter, Num::common_denominator(coefficients).primitive());
    let above = Vec::from_iter(coefficients.iter().map(|part| part * &below));
    let mut above = products_of_polynomial(&above, name, style);
    // The sum begins with a positive term where it can: with the roots, or else from its other end.
    if above.first().is_some_and(Product::is_negative) {
        match above.iter().position(Product::has_root) {
            Some(first_root) if !above[first_root].is_negative() => above.rotate_left(first_root),
            _ if above.last().is_some_and(Product::is_negative) => {}
            _ => above.reverse(),
        }
    }
    if below.is_rational() {
        return spell_sum(&above, style);
    }
    let is_sum = above.len() > 1;
    let scale = common_denominator(&above);
    let mut below = products_of_number(&below, style);
    let mut factor = BigRational::from(scale);
    // -4/(x - 4) is written as 4/(4 - x).
    if above.iter().all(Product::is_negative) && below.last().is_some_and(Product::is_negative) {
        factor = -factor;
        below.reverse();
    }
    let [above, below] = [above, below].map(|mut products| {
        products
            .iter_mut()
            .for_each(|product| product.factor *= &factor);
        spell_sum(&products, style)
    });
    let bracketed = |text: String, is_needed: bool| match is_needed {
        true => format!("({text})"),
        false => text,
    };
    let is_one_power = below.starts_with(char::is_alphabetic) && !below.contains(' ');
    format!(
        "{}/{}",
        bracketed(above, is_sum),
        bracketed(below, !is_one_power)
    )
}

fn common_denominator(products: &[Product]) -> BigInt {
    let denominators = products.iter().map(|product| product.factor.denom());
    denominators.fold(BigInt::one(), |common, denominator| common.lcm(denominator))
}

fn spell_sum(products: &[Product], style: Style) -> String {
    let denominator = common_denominator(products);
    let minus = match style {
        Style::Ascii | Style::InFull => "-",
        Style::Pretty => "−",
    };
    let mut text = String::new();
    for product in products {
        if !text.is_empty() {
            let sign = if product.is_negative() { minus } else { "+" };
            text += &format!(" {sign} ");
        } else if product.is_negative() {
            text += minus;
        }
        text += &product.spell(&denominator, style);
    }
    match products.len() {
        0 => "0".to_string(),
        _ if denominator.is_one() => text,
        1 => format!("{text}/{denominator}"),
        _ => format!("({text})/{denominator}"),
    }
}

/// Digits as an exponent.
pub fn raised(digits: &str) -> String {
    let raise = |character: char| match character.to_digit(10) {
        Some(digit) => SUPERSCRIPTS[digit as usize],
        None => character,
    };
    digits.chars().map(raise).collect()
}

impl Polynomial {
    /// As text, in this variable.
    pub fn spell(&self, name: &str) -> String {
        if let Some(parameter) = self.0.iter().find_map(Num::parameter) {
            return spell_with_parameter(&self.0, name, parameter, Style::Ascii);
        }
        spell_sum(
            &products_of_polynomial(&self.0, name, Style::Ascii),
            Style::Ascii,
        )
    }
}

impl Root {
    /// The polynomial as text, in the root's name.
    pub fn spell(&self, pretty: bool) -> String {
        let style = if pretty { Style::Pretty } else { Style::Ascii };
        self.spell_polynomial(style)
    }

    fn in_full(&self) -> String {
        let polynomial = self.spell_polynomial(Style::InFull);
        format!(
            "root_of({polynomial}, {}, {})",
            self.low.in_full(),
            self.high.in_full()
        )
    }

    fn spell_polynomial(&self, style: Style) -> String {
        let primitive = self.polynomial.primitive();
        spell_sum(
            &products_of_polynomial(&primitive.0, &self.name, style),
            style,
        )
    }
}

/// The remainder over its multiplier, at the root, with coprime integer coefficients and a positive
/// denominator. `None` where a coefficient has a root, or the denominator is zero.
fn spell_quotient(remainder: &Remainder, root: &Num) -> Option<String> {
    let Remainder { value, multiplier } = remainder;
    let unit = Num::common_unit(value.0.iter().chain(&multiplier.0))?;
    let below = multiplier.at(root);
    let unit = match below.sign() {
        Ordering::Less => -unit,
        Ordering::Equal => return None,
        Ordering::Greater => unit,
    };
    let mut above = (value.at(root) / &unit).to_string();
    if above.contains(' ') {
        above = format!("({above})");
    }
    let mut below = (below / &unit).to_string();
    if below.contains([' ', '*']) {
        below = format!("({below})");
    }
    Some(format!("{above}/{below}"))
}

impl Num {
    /// Other spellings of a polynomial in a root: each quotient of two polynomials of lower degree
    /// that Euclid's algorithm gives.
    pub fn as_quotients(&self) -> Vec<String> {
        let Some((root, coefficients)) = self.as_element().filter(|_| !self.has_parameter()) else {
            return Vec::new();
        };
        let remainders = Polynomial::new(coefficients.to_vec()).remainders(root.polynomial());
        let root = self.top_root();
        // The first remainder is the number itself, over 1.
        let others = remainders.iter().skip(1);
        others
            .filter_map(|remainder| spell_quotient(remainder, &root))
            .collect()
    }

    /// Text that needs no `let` beside it: each root of a polynomial is written as `root_of(…)`.
    pub fn in_full(&self) -> String {
        spell_number(self, Style::InFull)
    }

    /// The number with √ and − signs, and raised exponents.
    pub fn pretty(&self) -> String {
        spell_number(self, Style::Pretty)
    }
}

impl fmt::Display for Num {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&spell_number(self, Style::Ascii))
    }
}

impl fmt::Debug for Num {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
