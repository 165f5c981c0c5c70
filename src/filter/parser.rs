//! The grammar of filters. From the loosest to the tightest: `or`, `xor`, `and`, `not`, a test.

use regex::bytes::RegexBuilder;

use super::Filter;
use super::catalog::{Name, own_name};
use super::error::{FilterError, quoted};
use super::expression::{Predicate, Quantifier, Relation, Term, Test};
use super::lexer::{Lexeme, Token, tokens};
use super::literal::{Literal, integer};
use super::subject::Type;
use crate::pcep::Kind;

pub(super) const MAX_LENGTH: usize = 1 << 16;
pub(super) const MAX_DEPTH: usize = 64;

/// Each compiled pattern may take this many bytes, and there may be this many.
const PATTERN_SIZE: usize = 1 << 18;
const MAX_PATTERNS: usize = 100;

/// Each relation's spellings, and what it asks of a field that occurs several times.
pub(super) const RELATIONS: &[(&[&str], Relation, Quantifier)] = &[
    (&["==", "eq", "any_eq"], Relation::Equal, Quantifier::Any),
    (&["===", "all_eq"], Relation::Equal, Quantifier::All),
    (&["!=", "ne", "all_ne"], Relation::Unequal, Quantifier::All),
    (&["!==", "~=", "any_ne"], Relation::Unequal, Quantifier::Any),
    (&["<", "lt"], Relation::Less, Quantifier::Any),
    (&["<=", "le"], Relation::LessOrEqual, Quantifier::Any),
    (&[">", "gt"], Relation::Greater, Quantifier::Any),
    (&[">=", "ge"], Relation::GreaterOrEqual, Quantifier::Any),
];

type Parsed<T> = Result<T, FilterError>;

pub(super) fn parse(text: &str) -> Parsed<Filter> {
    if text.len() > MAX_LENGTH {
        let place = text.floor_char_boundary(MAX_LENGTH)..text.len();
        return Err(FilterError::new(place, format!("a filter has at most {MAX_LENGTH} bytes")));
    }
    let tokens = tokens(text)?;
    let mut parser = Parser { tokens: &tokens, depth: 0, patterns: 0, needs_findings: false };
    if parser.peek(0).lexeme == Lexeme::End {
        return Ok(Filter::default());
    }
    let test = parser.any()?;
    match parser.peek(0) {
        Token { lexeme: Lexeme::End, .. } => {
            Ok(Filter { test: Some(test), needs_findings: parser.needs_findings })
        }
        extra => Err(extra.unexpected("a comparison, `and` or `or`")),
    }
}

struct Parser<'t> {
    /// Those not yet taken; the last, which ends the filter, never is.
    tokens: &'t [Token<'t>],
    depth: usize,
    patterns: usize,
    needs_findings: bool,
}

/// A term with what the parser knows of it.
struct Typed<'t> {
    term: Term,
    kind: Type,
    start: &'t Token<'t>,
}

impl Typed<'_> {
    fn field(&self) -> Option<&'static Name> {
        match self.term {
            Term::Field(name) => Some(name),
            _ => None,
        }
    }

    fn literal(&self, token: &Token<'_>) -> Parsed<Literal> {
        self.require_value()?;
        Literal::parse(token, self.kind, self.field())
    }

    fn require_value(&self) -> Parsed<()> {
        if self.kind != Type::Element {
            return Ok(());
        }
        let parts = self.field().and_then(Name::field).map_or(&[][..], |element| element.parts);
        let telling =
            parts.iter().find(|part| !matches!(part.key, "reserved" | "flags" | "header"));
        let message = format!("{} is present or absent, but has no value", self.start.text);
        Err(self.start.error(message).suggest(telling.map(|part| own_name(part))))
    }

    /// The layers below PCEP are only present or absent: their bytes are not kept.
    fn has_bytes(&self) -> bool {
        match self.kind {
            Type::Element => self.field().is_none_or(|name| name.name.starts_with("pcep")),
            kind => matches!(kind, Type::Text | Type::Bytes),
        }
    }

    fn unfit(&self, operator: &Token<'_>) -> FilterError {
        let (name, kind) = (quoted(self.start.text), self.kind.as_str());
        let error =
            operator.error(format!("`{}` does not apply to {name} ({kind})", operator.text));
        error.suggest((self.kind == Type::Element && !self.has_bytes()).then_some("pcep"))
    }
}

impl<'t> Parser<'t> {
    fn peek(&self, ahead: usize) -> &'t Token<'t> {
        &self.tokens[ahead.min(self.tokens.len() - 1)]
    }

    fn next(&mut self) -> &'t Token<'t> {
        let token = self.peek(0);
        self.tokens = &self.tokens[usize::from(self.tokens.len() > 1)..];
        token
    }

    fn take(&mut self, spellings: &[&str]) -> Option<&'t Token<'t>> {
        self.peek(0).is(spellings).then(|| self.next())
    }

    fn expect(&mut self, symbol: &str) -> Parsed<()> {
        self.take(&[symbol]).map(drop).ok_or_else(|| self.peek(0).unexpected(&quoted(symbol)))
    }

    /// Reads what follows an opening parenthesis, up to the closing one.
    fn nested<T>(&mut self, inner: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return Err(self.peek(0).error(format!("a filter nests at most {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let inner = inner(self)?;
        self.depth -= 1;
        self.expect(")").map(|()| inner)
    }

    fn chain(
        &mut self,
        spellings: &[&str],
        operand: fn(&mut Self) -> Parsed<Test>,
        join: fn(Vec<Test>) -> Test,
    ) -> Parsed<Test> {
        let mut tests = vec![operand(self)?];
        while self.take(spellings).is_some() {
            tests.push(operand(self)?);
        }
        Ok(<[Test; 1]>::try_from(tests).map_or_else(join, |[test]| test))
    }

    fn any(&mut self) -> Parsed<Test> {
        self.chain(&["or", "||"], Self::odd, Test::Any)
    }

    fn odd(&mut self) -> Parsed<Test> {
        self.chain(&["xor", "^^"], Self::all, Test::Odd)
    }

    fn all(&mut self) -> Parsed<Test> {
        self.chain(&["and", "&&"], Self::negation, Test::All)
    }

    fn negation(&mut self) -> Parsed<Test> {
        let is_negated = std::iter::from_fn(|| self.take(&["not", "!"])).count() % 2 == 1;
        let test = if !self.opens_term() && self.take(&["("]).is_some() {
            self.nested(Self::any)?
        } else {
            self.test()?
        };
        Ok(if is_negated { Test::Not(Box::new(test)) } else { test })
    }

    /// Whether `(field & mask)` comes next.
    fn opens_term(&self) -> bool {
        self.peek(0).is(&["("]) && self.peek(2).is(&["&"]) && self.peek(4).is(&[")"])
    }

    fn relation(&mut self) -> Option<(Relation, Quantifier)> {
        let mut relations = RELATIONS.iter();
        relations
            .find_map(|&(spellings, relation, each)| self.take(spellings).map(|_| (relation, each)))
    }

    /// Whether the token this far ahead begins a term, rather than being a value.
    fn is_term(&self, ahead: usize) -> bool {
        let token = self.peek(ahead);
        token.lexeme == Lexeme::Word
            && (self.peek(ahead + 1).is(&["("])
                || token.text.starts_with("pcep.")
                || token.text.contains('.') && Name::get(token.text).is_some())
    }

    fn test(&mut self) -> Parsed<Test> {
        let chosen = self.take(&["any", "all"]);
        let chosen =
            chosen.map(|word| if word.is(&["all"]) { Quantifier::All } else { Quantifier::Any });
        let first = self.peek(0);
        let is_like_a_field = first.lexeme == Lexeme::Word
            && first.text.starts_with(char::is_alphabetic)
            && first.text.contains('.');
        let is_related = RELATIONS.iter().any(|(spellings, ..)| self.peek(1).is(spellings));
        if first.is_value() && !is_like_a_field && is_related && self.is_term(2) {
            return self.mirrored_test(chosen);
        }
        let left = self.term()?;
        let is_negated = self.peek(1).is(&["in"]) && self.take(&["not"]).is_some();
        let (predicate, quantifier) = if let Some((relation, quantifier)) = self.relation() {
            (self.comparison(&left, relation)?, quantifier)
        } else if self.take(&["in"]).is_some() {
            (self.set(&left)?, Quantifier::Any)
        } else if let Some(operator) = self.take(&["contains", "matches", "~"]) {
            (self.pattern(&left, operator)?, Quantifier::Any)
        } else if left.kind == Type::Condition
            || matches!(left.term, Term::Masked(..) | Term::Count(_))
        {
            (Predicate::NonZero, Quantifier::Any)
        } else {
            (Predicate::Present, Quantifier::Any)
        };
        let test = Test::Values(chosen.unwrap_or(quantifier), left.term, predicate);
        Ok(if is_negated { Test::Not(Box::new(test)) } else { test })
    }

    /// A comparison with its value first: `5 < pcep.length`.
    fn mirrored_test(&mut self, chosen: Option<Quantifier>) -> Parsed<Test> {
        let value = self.next();
        let (relation, quantifier) = self.relation().ok_or_else(|| value.unexpected("a field"))?;
        let right = self.term()?;
        let predicate = Predicate::Is(relation.mirrored(), right.literal(value)?);
        Ok(Test::Values(chosen.unwrap_or(quantifier), right.term, predicate))
    }

    fn comparison(&mut self, left: &Typed<'_>, relation: Relation) -> Parsed<Predicate> {
        if !self.is_term(0) {
            return Ok(Predicate::Is(relation, left.literal(self.next())?));
        }
        left.require_value()?;
        let right = self.term()?;
        let (ours, theirs) = (left.kind.as_str(), right.kind.as_str());
        if ours != theirs {
            return Err(right.start.error(format!("{ours} cannot be compared with {theirs}")));
        }
        Ok(Predicate::IsAs(relation, right.term))
    }

    fn set(&mut self, left: &Typed<'_>) -> Parsed<Predicate> {
        self.expect("{")?;
        let mut ranges = Vec::new();
        loop {
            let low = left.literal(self.next())?;
            let high = self.take(&[".."]).map(|_| left.literal(self.next())).transpose()?;
            ranges.push((low.clone(), high.unwrap_or(low)));
            self.take(&[","]);
            if !self.peek(0).is_value() {
                return self.expect("}").map(|()| Predicate::In(ranges));
            }
        }
    }

    /// `contains` is a search for exact bytes; `matches` ignores case. On a number, both search
    /// the name of its value.
    fn pattern(&mut self, left: &Typed<'_>, operator: &Token<'_>) -> Parsed<Predicate> {
        let descriptor = left.field().and_then(Name::field).map(|field| field.kind);
        let is_named = matches!(descriptor, Some(Kind::Named(_) | Kind::SubNamed(_)));
        if !left.has_bytes() && !is_named {
            return Err(left.unfit(operator));
        }
        let (token, is_exact) = (self.next(), operator.is(&["contains"]));
        let kind = if is_exact && !is_named { left.kind } else { Type::Text };
        let Literal::Bytes(bytes) = Literal::parse(token, kind, None)? else {
            return Err(left.unfit(operator));
        };
        let plain = |&byte: &u8| match byte {
            ..0x80 if !is_exact => char::from(byte).to_string(),
            _ => format!(r"\x{byte:02x}"),
        };
        self.patterns += 1;
        if self.patterns > MAX_PATTERNS {
            return Err(token.error(format!("a filter has at most {MAX_PATTERNS} patterns")));
        }
        let mut builder = RegexBuilder::new(&bytes.iter().map(plain).collect::<String>());
        builder.unicode(false).case_insensitive(!is_exact).size_limit(PATTERN_SIZE);
        builder.build().map(Predicate::Matches).map_err(|error| {
            let error = error.to_string();
            let cause = error.lines().next_back().unwrap_or_default().trim_start_matches("error: ");
            token.error(format!("bad regular expression: {cause}"))
        })
    }

    fn term(&mut self) -> Parsed<Typed<'t>> {
        let mut typed = match self.take(&["("]) {
            Some(_) => self.nested(Self::term)?,
            None => self.field_or_call()?,
        };
        if let Some(bracket) = self.take(&["["]) {
            if !typed.has_bytes() && !matches!(typed.kind, Type::Address(_)) {
                return Err(typed.unfit(bracket));
            }
            let range = self.next();
            let bounds = slice_bounds(range.text);
            let (offset, length) =
                bounds.ok_or_else(|| range.unexpected("a slice, such as 4:2"))?;
            self.expect("]")?;
            typed.term = Term::Slice(Box::new(typed.term), offset, length);
            typed.kind = Type::Bytes;
        }
        if let Some(operator) = self.take(&["&", "bitwise_and"]) {
            if typed.kind.as_str() != Type::Signed.as_str() {
                return Err(typed.unfit(operator));
            }
            let mask = self.next();
            let mask = integer(mask.text).ok_or_else(|| mask.unexpected("a mask, such as 0x08"))?;
            typed.term = Term::Masked(Box::new(typed.term), mask);
        }
        Ok(typed)
    }

    fn field_or_call(&mut self) -> Parsed<Typed<'t>> {
        let start = self.next();
        if start.lexeme != Lexeme::Word || start.is(&["and", "or", "xor", "in"]) {
            return Err(start.unexpected("a field"));
        }
        if !start.is(&["len", "count", "lower", "upper"]) {
            let unknown = || FilterError::unknown_field(start.text, start.span.clone());
            let name = Name::get(start.text).ok_or_else(unknown)?;
            self.needs_findings |= name.needs_notes();
            return Ok(Typed { term: Term::Field(name), kind: name.kind, start });
        }
        self.expect("(")?;
        let argument = self.nested(Self::term)?;
        let (function, kind): (fn(Box<Term>) -> Term, _) = match argument.kind {
            _ if start.is(&["count"]) => (Term::Count, Type::NUMBER),
            _ if start.is(&["len"]) && argument.has_bytes() => (Term::Length, Type::NUMBER),
            Type::Text if start.is(&["lower"]) => (Term::Lower, Type::Text),
            Type::Text => (Term::Upper, Type::Text),
            _ => return Err(argument.unfit(start)),
        };
        Ok(Typed { term: function(Box::new(argument.term)), kind, start })
    }
}

/// `i`, `i:length`, `:length`, `i:` or `i-last`, as an offset and a length.
fn slice_bounds(text: &str) -> Option<(i32, Option<usize>)> {
    let offset = |text: &str| integer(text)?.try_into().ok();
    let size = |text: &str| usize::try_from(integer(text)?).ok();
    match (text.split_once(':'), text.split_once('-')) {
        (Some(("", length)), _) => Some((0, Some(size(length)?))),
        (Some((first, "")), _) => Some((offset(first)?, None)),
        (Some((first, length)), _) => Some((offset(first)?, Some(size(length)?))),
        (None, Some((first, last))) if !first.is_empty() => {
            Some((offset(first)?, Some(size(last)?.checked_sub(size(first)?)?.checked_add(1)?)))
        }
        (None, _) => Some((offset(text)?, Some(1))),
    }
}
