//! Tokens to a tree of terms, operators and groups. The notation is loose, so what may follow what is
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
    /// Where a term or a template starts.
    pub fn offset(&self) -> Option<usize> {
        match self {
            Item::Term(Term { head: token, .. }) | Item::Template { opener: token, .. } => Some(token.start),
            _ => None,
        }
    }
}

/// `entity`, `entity.attribute[i]`, `type[i]`.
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
    /// `{ }` or `!{ }`.
    pub fn is_constraint(&self) -> bool {
        self.opener.text.ends_with('{')
    }

    pub fn is_negated(&self) -> bool {
        self.opener.text.starts_with('!')
    }

    /// Where its first term starts, at whatever depth.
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
    let significant =
        |token: &&Token| !matches!(token.kind, Kind::Remark | Kind::Continuation | Kind::Label | Kind::Star);
    let mut parser =
        Parser { tokens: tokens.iter().filter(significant).cloned().collect(), at: 0, error: None };
    let items = parser.items(&mut Vec::new());
    Parsed { items, error: parser.error }
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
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

    fn take(&mut self, kind: Kind) -> Option<Token<'a>> {
        let token = self.tokens.get(self.at).filter(|token| token.kind == kind)?.clone();
        self.at += 1;
        Some(token)
    }

    /// Stops before the closer of any group in `open`.
    fn items(&mut self, open: &mut Vec<&'static str>) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        while let Some(token) =
            self.tokens.get(self.at).filter(|it| it.kind != Kind::Close || !open.contains(&it.text)).cloned()
        {
            self.at += 1;
            match token.kind {
                Kind::Name => items.push(Item::Term(self.term(token))),
                Kind::Operator => {
                    items.extend(Operator::starting(token.text).map(|it| Item::Operator(it.0, token)))
                }
                Kind::String | Kind::Number | Kind::Item => items.push(Item::Value(token)),
                Kind::TemplateOpen => items.extend(self.template(token)),
                Kind::Open if open.len() == MAX_DEPTH => {
                    self.fail(&token, format!("this nests more than {MAX_DEPTH} levels deep"))
                }
                Kind::Open => {
                    open.push(closer(token.text));
                    let inner = self.items(open);
                    open.pop();
                    match self.tokens.get(self.at).filter(|next| next.text == closer(token.text)) {
                        Some(_) => self.at += 1,
                        None => self.fail(
                            &token,
                            format!("this `{}` is not closed; expected `{}`", token.text, closer(token.text)),
                        ),
                    }
                    items.push(Item::Group(Group { opener: token, items: inner }));
                }
                Kind::Close | Kind::TemplateClose => {
                    self.fail(&token, format!("this `{}` closes nothing", token.text))
                }
                Kind::Dot | Kind::Index => {
                    self.fail(&token, format!("expected a name before `{}`", token.text))
                }
                _ if token.text.starts_with(['\'', '"']) => {
                    self.fail(&token, "this string is not closed".to_owned())
                }
                _ => self.fail(&token, format!("`{}` is no part of the notation", token.text)),
            }
        }
        items
    }

    fn term(&mut self, head: Token<'a>) -> Term<'a> {
        let mut tail = Vec::new();
        while let Some(token) = self.take(Kind::Index).or_else(|| self.take(Kind::Dot)) {
            let attribute = if token.kind == Kind::Dot { self.take(Kind::Name) } else { Some(token.clone()) };
            if attribute.is_none() {
                self.fail(&token, "expected an attribute after `.`".to_owned());
            }
            tail.push(attribute.unwrap_or(token));
        }
        Term { head, tail }
    }

    fn template(&mut self, opener: Token<'a>) -> Option<Item<'a>> {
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
