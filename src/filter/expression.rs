//! A parsed filter, and whether it holds for a message.

use std::cmp::Ordering;
use std::net::IpAddr;

use regex::bytes::Regex;

use super::catalog::Name;
use super::literal::Literal;
use super::subject::{Datum, Found, Subject, Visit};

/// Chains of one operator are lists, so that only parentheses and functions add depth.
pub(super) enum Test {
    All(Vec<Test>),
    Any(Vec<Test>),
    /// `xor`: an odd number hold.
    Odd(Vec<Test>),
    Not(Box<Test>),
    /// A term that is absent passes under neither quantifier.
    Values(Quantifier, Term, Predicate),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantifier {
    Any,
    All,
}

/// Something that has any number of values in a message.
pub(super) enum Term {
    Field(&'static Name),
    Masked(Box<Term>, i128),
    /// From an offset, which counts from the end if negative; without a length, to the end.
    Slice(Box<Term>, i32, Option<usize>),
    Length(Box<Term>),
    Count(Box<Term>),
    Lower(Box<Term>),
    Upper(Box<Term>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

pub(super) enum Predicate {
    Present,
    NonZero,
    Is(Relation, Literal),
    IsAs(Relation, Term),
    /// Ranges with both ends included; a single value is both ends.
    In(Vec<(Literal, Literal)>),
    Matches(Regex),
}

impl Test {
    pub(super) fn holds(&self, subject: &Subject<'_>) -> bool {
        match self {
            Test::All(tests) => tests.iter().all(|test| test.holds(subject)),
            Test::Any(tests) => tests.iter().any(|test| test.holds(subject)),
            Test::Odd(tests) => tests.iter().filter(|test| test.holds(subject)).count() % 2 == 1,
            Test::Not(test) => !test.holds(subject),
            Test::Values(quantifier, term, predicate) => {
                quantifier.over(term, subject, |found| predicate.holds(found, *quantifier, subject))
            }
        }
    }
}

impl Quantifier {
    fn over(self, term: &Term, subject: &Subject<'_>, test: impl Fn(Found<'_>) -> bool) -> bool {
        let mut is_present = false;
        let is_decided = term.any(subject, &mut |found| {
            is_present = true;
            test(found) == (self == Quantifier::Any)
        });
        if self == Quantifier::Any { is_decided } else { is_present && !is_decided }
    }
}

impl Predicate {
    fn holds(&self, found: Found<'_>, quantifier: Quantifier, subject: &Subject<'_>) -> bool {
        match self {
            Predicate::Present => true,
            Predicate::NonZero => found.datum != Datum::Integer(0),
            Predicate::Is(relation, literal) => relation.holds(literal.order_of(found)),
            Predicate::IsAs(relation, other) => quantifier
                .over(other, subject, |other| relation.holds(order(found.datum, other.datum))),
            Predicate::In(ranges) => ranges.iter().any(|(low, high)| {
                Relation::GreaterOrEqual.holds(low.order_of(found))
                    && Relation::LessOrEqual.holds(high.order_of(found))
            }),
            Predicate::Matches(regex) => {
                let name = || found.node?.value_name().map(str::as_bytes);
                found.datum.bytes().or_else(name).is_some_and(|bytes| regex.is_match(bytes))
            }
        }
    }
}

impl Relation {
    /// Values without an order, such as NaN or addresses of two families, are only unequal.
    fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Relation::Equal => order.is_some_and(Ordering::is_eq),
            Relation::Unequal => order.is_none_or(Ordering::is_ne),
            Relation::Less => order.is_some_and(Ordering::is_lt),
            Relation::LessOrEqual => order.is_some_and(Ordering::is_le),
            Relation::Greater => order.is_some_and(Ordering::is_gt),
            Relation::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        }
    }

    /// The same relation with its sides swapped.
    pub(super) fn mirrored(self) -> Relation {
        match self {
            Relation::Less => Relation::Greater,
            Relation::LessOrEqual => Relation::GreaterOrEqual,
            Relation::Greater => Relation::Less,
            Relation::GreaterOrEqual => Relation::LessOrEqual,
            Relation::Equal | Relation::Unequal => self,
        }
    }
}

pub(super) fn order(left: Datum<'_>, right: Datum<'_>) -> Option<Ordering> {
    match (left, right) {
        (Datum::Integer(left), Datum::Integer(right)) => Some(left.cmp(&right)),
        (Datum::Float(left), Datum::Float(right)) => left.partial_cmp(&right),
        (Datum::Nanoseconds(left), Datum::Nanoseconds(right)) => Some(left.cmp(&right)),
        (Datum::Address(left), Datum::Address(right)) => {
            (left.is_ipv4() == right.is_ipv4()).then(|| left.cmp(&right))
        }
        _ => Some(left.bytes()?.cmp(right.bytes()?)),
    }
}

impl Term {
    fn any(&self, subject: &Subject<'_>, visit: Visit<'_>) -> bool {
        let integer = |number: usize| Found::plain(Datum::Integer(number as i128));
        match self {
            Term::Field(name) => name.any(subject, visit),
            Term::Masked(term, mask) => term.any(subject, &mut |found| match found.datum {
                Datum::Integer(number) => visit(Found::plain(Datum::Integer(number & mask))),
                _ => false,
            }),
            Term::Slice(term, offset, length) => term.any_bytes(subject, &mut |bytes| {
                let part = slice(bytes, *offset, *length);
                part.is_some_and(|part| visit(Found::plain(Datum::Bytes(part))))
            }),
            Term::Length(term) => term.any_bytes(subject, &mut |bytes| visit(integer(bytes.len()))),
            Term::Count(term) => {
                let mut count = 0;
                term.any(subject, &mut |_| {
                    count += 1;
                    false
                });
                visit(integer(count))
            }
            Term::Lower(term) => term.any_bytes(subject, &mut |text| {
                visit(Found::plain(Datum::Text(&text.to_ascii_lowercase())))
            }),
            Term::Upper(term) => term.any_bytes(subject, &mut |text| {
                visit(Found::plain(Datum::Text(&text.to_ascii_uppercase())))
            }),
        }
    }

    fn any_bytes(&self, subject: &Subject<'_>, visit: &mut dyn FnMut(&[u8]) -> bool) -> bool {
        self.any(subject, &mut |found| match found.datum {
            Datum::Address(IpAddr::V4(address)) => visit(&address.octets()),
            Datum::Address(IpAddr::V6(address)) => visit(&address.octets()),
            datum => datum.bytes().is_some_and(&mut *visit),
        })
    }
}

fn slice(bytes: &[u8], offset: i32, length: Option<usize>) -> Option<&[u8]> {
    let distance = offset.unsigned_abs() as usize;
    let start = if offset < 0 { bytes.len().checked_sub(distance)? } else { distance };
    let rest = bytes.get(start..)?;
    rest.get(..length.unwrap_or(rest.len()))
}
