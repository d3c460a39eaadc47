//! Parses tokens into a tree of terms, operators and groups. The notation is loose, so what may follow what is
//! left to the walk.

use std::ops::Range;

use super::{Kind, Operator, Token};

/// Published paths nest about eight levels.
const MAX_DEPTH: usize = 64;

#[derive(Debug)]
pub enum Item<'a> {
    Term(Term<'a>),
    Operator(Operator, Token<'a>),
    /// A string, a number or an enumeration item.
    Value(Token<'a>),
    Template {
        kind: TemplateKind,
        opener: Token<'a>,
        entity: Token<'a>,
    },
    Group(Group<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TemplateKind {
    Subtype,
    Supertype,
    MappingOf,
}

impl Item<'_> {
    /// Returns where a term or a template starts.
    pub fn offset(&self) -> Option<usize> {
        match self {
            Item::Term(Term { head: token, .. }) | Item::Template { opener: token, .. } => Some(token.start),
            _ => None,
        }
    }
}

/// A term such as `entity`, `entity.attribute[i]`, `type[i]`.
#[derive(Debug)]
pub struct Term<'a> {
    pub head: Token<'a>,
    /// Attributes and indexes. A path that is being typed may end in a bare dot.
    pub tail: Vec<Token<'a>>,
}

impl Term<'_> {
    pub fn range(&self) -> Range<usize> {
        self.head.start..self.tail.last().unwrap_or(&self.head).range().end
    }
}

#[derive(Debug)]
pub struct Group<'a> {
    pub opener: Token<'a>,
    pub items: Vec<Item<'a>>,
}

impl Group<'_> {
    /// Returns whether it is `{ }` or `!{ }`.
    pub fn is_constraint(&self) -> bool {
        self.opener.text.ends_with('{')
    }

    pub fn is_negated(&self) -> bool {
        self.opener.text.starts_with('!')
    }

    /// Returns where its first term starts, at whatever depth.
    pub fn first_offset(&self) -> Option<usize> {
        self.items.iter().find_map(|item| match item {
            Item::Group(inner) => inner.first_offset(),
            other => other.offset(),
        })
    }
}

pub struct Parsed<'a> {
    pub items: Vec<Item<'a>>,
    /// The first fault of notation, after which the brackets cannot be trusted.
    pub error: Option<(Range<usize>, String)>,
}

pub fn parse<'a>(tokens: &[Token<'a>]) -> Parsed<'a> {
    let tokens = tokens.iter().filter(|it| !it.kind.is_trivia() && it.kind != Kind::Star).cloned().collect();
    let mut parser = Parser { tokens, position: 0, closers: Vec::new(), error: None };
    let items = parser.parse_items();
    Parsed { items, error: parser.error }
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    position: usize,
    /// The closing brackets of the open groups.
    closers: Vec<&'static str>,
    error: Option<(Range<usize>, String)>,
}

fn closer(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        "<" => ">",
        "|" => "|",
        _ => "}",
    }
}

impl<'a> Parser<'a> {
    fn fail(&mut self, token: &Token, message: String) {
        self.error.get_or_insert((token.range(), message));
    }

    fn peek(&self) -> Option<&Token<'a>> {
        self.tokens.get(self.position)
    }

    fn take(&mut self, kind: Kind) -> Option<Token<'a>> {
        let token = self.peek().filter(|token| token.kind == kind)?.clone();
        self.position += 1;
        Some(token)
    }

    /// Parses items up to the closing bracket of any open group.
    fn parse_items(&mut self) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        while let Some(token) = self.peek().cloned() {
            if token.kind == Kind::Close && self.closers.contains(&token.text) {
                break;
            }
            self.position += 1;
            items.extend(self.parse_item(token));
        }
        items
    }

    fn parse_item(&mut self, token: Token<'a>) -> Option<Item<'a>> {
        match token.kind {
            Kind::Name => Some(Item::Term(self.parse_term(token))),
            Kind::Operator => {
                Operator::starting(token.text).map(|(operator, _)| Item::Operator(operator, token))
            }
            Kind::String | Kind::Number | Kind::Item => Some(Item::Value(token)),
            Kind::TemplateOpen => self.parse_template(token),
            Kind::Open => self.parse_group(token).map(Item::Group),
            _ => {
                self.fail(&token, unexpected_token_message(&token));
                None
            }
        }
    }

    fn parse_group(&mut self, opener: Token<'a>) -> Option<Group<'a>> {
        if self.closers.len() == MAX_DEPTH {
            self.fail(&opener, format!("this nests more than {MAX_DEPTH} levels deep"));
            return None;
        }

        let closer = closer(opener.text);
        self.closers.push(closer);
        let items = self.parse_items();
        self.closers.pop();

        if self.peek().is_some_and(|next| next.text == closer) {
            self.position += 1;
        } else {
            self.fail(&opener, format!("this `{}` is not closed; expected `{closer}`", opener.text));
        }
        Some(Group { opener, items })
    }

    fn parse_term(&mut self, head: Token<'a>) -> Term<'a> {
        let mut tail = Vec::new();
        loop {
            if let Some(index) = self.take(Kind::Index) {
                tail.push(index);
                continue;
            }

            let Some(dot) = self.take(Kind::Dot) else { break };
            if let Some(attribute) = self.take(Kind::Name) {
                tail.push(attribute);
            } else {
                self.fail(&dot, "expected an attribute after `.`".to_owned());
                tail.push(dot);
            }
        }
        Term { head, tail }
    }

    fn parse_template(&mut self, opener: Token<'a>) -> Option<Item<'a>> {
        let name = opener.text.trim_matches(['/', '(', ' ']);
        let kind = match name.to_ascii_uppercase().as_str() {
            "SUBTYPE" => TemplateKind::Subtype,
            "SUPERTYPE" => TemplateKind::Supertype,
            "MAPPING_OF" => TemplateKind::MappingOf,
            _ => {
                self.fail(
                    &opener,
                    format!("`{name}` is no template; expected `SUBTYPE`, `SUPERTYPE` or `MAPPING_OF`"),
                );
                TemplateKind::MappingOf
            }
        };

        let entity = self.take(Kind::Name);
        if entity.is_none() || self.take(Kind::TemplateClose).is_none() {
            self.fail(&opener, format!("expected an ARM entity and `)/` after `{}`", opener.text));
        }
        Some(Item::Template { kind, opener, entity: entity? })
    }
}

fn unexpected_token_message(token: &Token) -> String {
    let text = token.text;
    match token.kind {
        Kind::Close | Kind::TemplateClose => format!("this `{text}` closes nothing"),
        Kind::Dot | Kind::Index => format!("expected a name before `{text}`"),
        _ if text.starts_with(['\'', '"']) => "this string is not closed".to_owned(),
        _ => format!("`{text}` is no part of the notation"),
    }
}
