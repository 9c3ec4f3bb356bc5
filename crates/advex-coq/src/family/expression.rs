//! The numbers of a family's statement, as a reader sees them and as `Families.v` works them out.

use advex_exact::{Num, Polynomial};

use crate::numbers::{Numbers, key};
use crate::syntax::as_argument;

#[derive(Clone)]
pub(super) enum Expression {
    Integer(Num),
    /// The parameter, which has place 0, or a root of a polynomial.
    Given(usize, String),
    Negated(Box<Expression>),
    Raised(Box<Expression>, usize),
    Joined(Box<Expression>, Join, Box<Expression>),
    /// Each of these has the value of its last part.
    Divided(Box<Expression>, Box<Expression>, Num),
    SquareRoot(Box<Expression>, Num),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Join {
    Added,
    Less,
    Times,
}

/// How tightly an expression's text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Word,
}

impl Expression {
    fn joined(self, join: Join, other: Expression) -> Expression {
        Expression::Joined(Box::new(self), join, Box::new(other))
    }

    fn text_within(&self, needed: Binding) -> String {
        use Binding::{Product, Sum, Word};
        let (text, binding) = match self {
            Expression::Integer(value) if value.is_negative() => (value.to_string(), Sum),
            Expression::Integer(value) => (value.to_string(), Word),
            Expression::Given(_, name) => (name.clone(), Word),
            Expression::Negated(inner) => (format!("-({})", inner.text()), Sum),
            Expression::Raised(base, power) => {
                (format!("{}^{power}", base.text_within(Word)), Word)
            }
            Expression::Joined(left, Join::Times, right) => (
                format!("{}*{}", left.text_within(Product), right.text_within(Word)),
                Product,
            ),
            Expression::Joined(left, join, right) => {
                let sign = if *join == Join::Added { '+' } else { '-' };
                (
                    format!("{} {sign} {}", left.text(), right.text_within(Product)),
                    Sum,
                )
            }
            Expression::Divided(above, below, _) => (
                format!("{}/{}", above.text_within(Product), below.text_within(Word)),
                Product,
            ),
            Expression::SquareRoot(radicand, _) => (format!("sqrt({})", radicand.text()), Word),
        };
        if binding < needed {
            format!("({text})")
        } else {
            text
        }
    }

    pub fn text(&self) -> String {
        self.text_within(Binding::Sum)
    }

    pub fn argument(&self) -> String {
        as_argument(self.text())
    }

    /// As an `expression` of `Families.v`, with its hints for the member that has this value.
    pub fn term(&self, value: &Num, numbers: &mut dyn Numbers) -> Option<String> {
        let mut term = |part: &Expression| part.term(value, numbers);
        Some(match self {
            Expression::Integer(integer) => format!("(Integer ({integer}))"),
            Expression::Given(place, _) => format!("(Named (given {place}))"),
            Expression::Negated(inner) => format!("(Negated {})", term(inner)?),
            Expression::Raised(base, power) => format!("(Raised {} {power})", term(base)?),
            Expression::Joined(left, join, right) => {
                let name = match join {
                    Join::Added => "Added",
                    Join::Less => "Less",
                    Join::Times => "Times",
                };
                format!("({name} {} {})", term(left)?, term(right)?)
            }
            Expression::Divided(above, below, divisor) => {
                let (above, below) = (term(above)?, term(below)?);
                format!(
                    "(Divided {above} {below} {})",
                    numbers.computed(&divisor.at(value)?.recip()?)
                )
            }
            Expression::SquareRoot(inner, radicand) => {
                let inner = term(inner)?;
                format!(
                    "(SquareRoot {inner} {})",
                    numbers.computed(&radicand.at(value)?.sqrt()?)
                )
            }
        })
    }
}

/// A fraction times some factors.
type Monomial = (Num, Vec<Expression>);

/// A term that is added comes first, so that no sum begins with a sign.
fn sum(mut monomials: Vec<Monomial>) -> Expression {
    match &monomials[..] {
        [] => return Expression::Integer(Num::ZERO),
        [(integer, factors)] if factors.is_empty() => return Expression::Integer(integer.clone()),
        _ => {}
    }
    let Some(first) = monomials
        .iter()
        .position(|(factor, _)| factor.is_positive())
    else {
        let negated = monomials.into_iter().map(|(factor, rest)| (-factor, rest));
        return Expression::Negated(Box::new(sum(negated.collect())));
    };
    let product = |(coefficient, mut factors): Monomial| {
        if coefficient.abs() != Num::ONE || factors.is_empty() {
            factors.insert(0, Expression::Integer(coefficient.abs()));
        }
        let product = factors
            .into_iter()
            .reduce(|left, right| left.joined(Join::Times, right));
        product.expect("there is a factor")
    };
    let first = product(monomials.remove(first));
    monomials.into_iter().fold(first, |sum, monomial| {
        let join = if monomial.0.is_positive() {
            Join::Added
        } else {
            Join::Less
        };
        sum.joined(join, product(monomial))
    })
}

/// The same lists, all scaled by one positive factor so that they have coprime integers.
fn in_integers<const COUNT: usize>(lists: [Vec<Monomial>; COUNT]) -> [Vec<Monomial>; COUNT] {
    let fractions = lists.iter().flatten().map(|(fraction, _)| fraction);
    let unit = Num::common_unit(fractions).expect("they are fractions");
    lists.map(|list| {
        Vec::from_iter(
            list.into_iter()
                .map(|(fraction, factors)| (fraction / &unit, factors)),
        )
    })
}

/// A root of a polynomial, which a statement brings in by `exists`.
#[derive(Clone)]
pub(super) struct NamedRoot {
    pub name: String,
    pub value: Num,
    /// What is 0 at the root.
    pub polynomial: Expression,
    pub ends: [(Num, Expression); 2],
}

/// Turns numbers into expressions, and names their roots on the way.
#[derive(Clone)]
pub(super) struct Speller {
    pub parameter: String,
    pub roots: Vec<NamedRoot>,
}

impl Speller {
    pub fn expression(&mut self, number: &Num) -> Expression {
        let parameter = number.parameter().map(|parameter| parameter.number());
        let divisor = Num::common_denominator([number]).at(&parameter.unwrap_or_default());
        let above = self.monomials(&(number * &divisor));
        let [above, below] = in_integers([above, self.monomials(&divisor)]);
        let divisor = &below[0].0 * divisor;
        match divisor.has_form_of(&Num::ONE) {
            true => sum(above),
            false => Expression::Divided(Box::new(sum(above)), Box::new(sum(below)), divisor),
        }
    }

    /// The number must have the parameter in no denominator. The highest powers come first.
    fn monomials(&mut self, number: &Num) -> Vec<Monomial> {
        if let Some([numerator, _]) = number.as_function() {
            self.in_powers(
                numerator.coefficients(),
                &Expression::Given(0, self.parameter.clone()),
            )
        } else if let Some([constant, factor, radicand]) = number.as_surd() {
            let root =
                Expression::SquareRoot(Box::new(self.expression(radicand)), radicand.clone());
            self.in_powers(&[constant.clone(), factor.clone()], &root)
        } else if let Some((_, coefficients)) = number.as_element() {
            let root = self.root(&number.top_root());
            self.in_powers(coefficients, &root)
        } else {
            Vec::from_iter((!number.is_zero()).then(|| (number.clone(), Vec::new())))
        }
    }

    fn in_powers(&mut self, coefficients: &[Num], base: &Expression) -> Vec<Monomial> {
        let mut monomials = Vec::new();
        for (power, coefficient) in coefficients.iter().enumerate().rev() {
            for (fraction, mut factors) in self.monomials(coefficient) {
                match power {
                    0 => {}
                    1 => factors.push(base.clone()),
                    _ => factors.push(Expression::Raised(Box::new(base.clone()), power)),
                }
                monomials.push((fraction, factors));
            }
        }
        monomials
    }

    fn root(&mut self, value: &Num) -> Expression {
        if let Some(place) = self
            .roots
            .iter()
            .position(|root| key(&root.value) == key(value))
        {
            return Expression::Given(place + 1, self.roots[place].name.clone());
        }
        let (root, _) = value.as_element().expect("it is the root of a polynomial");
        let polynomial: Polynomial = root.polynomial().primitive();
        // The roots in its definition get their names first.
        for coefficient in polynomial.coefficients() {
            self.monomials(coefficient);
        }
        let ends = [&root.low, &root.high].map(|end| (end.clone(), self.expression(end)));
        let letter = if self.parameter == "r" { "c" } else { "r" };
        let name = match self.roots.len() {
            0 => letter.to_string(),
            count => format!("{letter}_{}", count + 1),
        };
        let given = Expression::Given(self.roots.len() + 1, name.clone());
        let [monomials] = in_integers([self.in_powers(polynomial.coefficients(), &given)]);
        self.roots.push(NamedRoot {
            name,
            value: value.clone(),
            polynomial: sum(monomials),
            ends,
        });
        given
    }
}

/// It serves for the game's definition, which has no proof in it.
impl Numbers for Speller {
    fn real(&mut self, number: &Num) -> String {
        self.expression(number).argument()
    }

    fn computed(&mut self, _: &Num) -> String {
        unreachable!("a statement computes nothing")
    }

    fn prove_test(&mut self, _: &str) -> String {
        unreachable!("a statement proves nothing")
    }
}
