//! Reads the sections of an exchange file.
//!
//! After a fault, it goes on at the next line that starts an instance, or after the next `;`. So one lost apostrophe
//! costs one instance, although it turns all later strings inside out.

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Lexer, Token};
use super::{
    ExchangeFile, Fault, FaultKind, Instance, MAX_NESTING, Parameter, ParameterKind, Record, strings,
};
use crate::syntax::Span;

/// A fault has been reported, and the statement is given up.
struct Broken;

struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    token: Token,
    previous_end: u32,
    file: ExchangeFile,
    numbers: FxHashSet<u64>,
    current_instance: Option<u64>,
    /// The parameters of the lists that are open. Sharing one list spares most allocations.
    pending: Vec<Parameter>,
}

/// The result has no text yet.
pub fn parse(text: &str) -> ExchangeFile {
    let start = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    let mut parser = Parser {
        text,
        lexer: Lexer::new(text, start),
        token: Token { kind: Kind::End, span: Span::default() },
        previous_end: 0,
        file: ExchangeFile::default(),
        numbers: FxHashSet::default(),
        current_instance: None,
        pending: Vec::new(),
    };
    if start > 0 {
        parser.report(
            FaultKind::Irregular,
            Span::new(0, start),
            "an exchange file has no byte order mark".to_owned(),
        );
    }

    parser.advance();
    parser.whole_file();
    parser.file
}

impl Parser<'_> {
    fn whole_file(&mut self) {
        self.keyword_statement("ISO-10303-21");
        self.header_section();

        while self.token.kind != Kind::End && !self.is_at("END-ISO-10303-21") {
            if ["ANCHOR", "REFERENCE", "SIGNATURE"].iter().any(|name| self.is_at(name)) {
                self.unsupported_section();
            } else {
                self.data_section();
            }
        }
        self.keyword_statement("END-ISO-10303-21");

        while self.is_at("SIGNATURE") {
            self.unsupported_section();
        }
        if self.token.kind != Kind::End {
            self.unexpected("the end of the file");
        }
    }

    fn header_section(&mut self) {
        if !self.keyword_statement("HEADER") && (self.token.kind != Kind::Word || self.is_at("DATA")) {
            return;
        }

        while self.token.kind != Kind::End
            && !self.is_at("ENDSEC")
            && !self.is_at("DATA")
            && !self.is_at_instance()
        {
            let start = self.token.span.start;
            match self.record() {
                Ok(record) => {
                    self.file.header.push(record);
                    self.expect_semicolon();
                }
                Err(Broken) => self.recover(start),
            }
        }
        self.keyword_statement("ENDSEC");
    }

    fn data_section(&mut self) {
        let start = self.token.span.start;
        if self.is_at("DATA") {
            self.advance();
            // A section may have a name and a schema.
            if self.token.kind == Kind::Punctuation(b'(') && self.list(0).is_err() {
                self.recover(start);
            } else {
                self.expect_semicolon();
            }
        } else {
            self.unexpected("`DATA`");
            if !self.is_at_instance() {
                return self.recover(start);
            }
        }

        while self.token.kind != Kind::End
            && !["ENDSEC", "DATA", "END-ISO-10303-21"].iter().any(|it| self.is_at(it))
        {
            self.instance();
        }
        self.keyword_statement("ENDSEC");
    }

    /// Passes over a section of edition 3. The instances that a REFERENCE section names count as being there.
    fn unsupported_section(&mut self) {
        let keyword = self.token.span;
        let name = keyword.of(self.text).to_ascii_uppercase();
        self.report(
            FaultKind::Unsupported,
            keyword,
            format!("the {name} section is not read, and nothing in it is checked"),
        );

        let start = keyword.end as usize;
        let end = self.text[start..].find("ENDSEC").map_or(self.text.len(), |offset| start + offset);
        if name == "REFERENCE" {
            for (offset, _) in self.text[start..end].match_indices('#') {
                self.add_external_instance(start + offset);
            }
        }

        self.restart_at(end);
        self.keyword_statement("ENDSEC");
    }

    fn add_external_instance(&mut self, position: usize) {
        let mut lexer = Lexer::new(self.text, position);
        let name = lexer.next_token().span;
        if let Ok(number) = name.of(self.text)[1..].parse()
            && lexer.next_token().kind == Kind::Punctuation(b'=')
            && self.numbers.insert(number)
        {
            self.file.instances.push(Instance {
                number,
                name,
                span: name,
                records: Box::default(),
                is_complex: false,
            });
        }
    }

    fn instance(&mut self) {
        let name = self.token.span;
        let Ok(number) = self.instance_name("an instance such as `#1=`") else {
            return self.recover(name.start);
        };
        self.current_instance = Some(number);

        let mut instance = Instance { number, name, span: name, records: Box::default(), is_complex: false };
        match self.instance_records(&mut instance) {
            Ok(()) => self.expect_semicolon(),
            Err(Broken) => self.recover(name.start),
        }
        instance.span.end = self.previous_end.max(name.end);

        if number == 0 {
            self.report(FaultKind::Syntax, name, "the numbers of instances start at 1".to_owned());
        }
        if self.numbers.insert(number) {
            self.file.instances.push(instance);
        } else {
            let message = format!("another instance has the number #{number}; this one is left out");
            self.report(FaultKind::DuplicateNumber, name, message);
        }
        self.current_instance = None;
    }

    fn instance_records(&mut self, instance: &mut Instance) -> Result<(), Broken> {
        self.expect(b'=')?;
        if self.token.kind != Kind::Punctuation(b'(') {
            instance.records = Box::new([self.record()?]);
            return Ok(());
        }

        self.advance();
        let mut records = vec![self.record()?];
        while self.token.kind == Kind::Word {
            records.push(self.record()?);
        }
        self.expect(b')')?;

        instance.records = records.into();
        instance.is_complex = true;
        Ok(())
    }

    fn instance_name(&mut self, wanted: &str) -> Result<u64, Broken> {
        if self.token.kind != Kind::InstanceName {
            return Err(self.unexpected(wanted));
        }
        let span = self.token.span;
        let number =
            span.of(self.text)[1..].parse().map_err(|_| self.fail(span, "this number is too large"))?;
        self.advance();
        Ok(number)
    }

    fn record(&mut self) -> Result<Record, Broken> {
        if self.token.kind != Kind::Word {
            return Err(self.unexpected("the name of an entity"));
        }
        let name = self.token.span;
        self.advance();
        Ok(Record { name, parameters: self.list(0)? })
    }

    fn list(&mut self, depth: usize) -> Result<Box<[Parameter]>, Broken> {
        self.expect(b'(')?;

        let start = self.pending.len();
        let mut has_more = self.token.kind != Kind::Punctuation(b')');
        while has_more {
            let parameter = self.parameter(depth)?;
            self.pending.push(parameter);

            has_more = self.token.kind == Kind::Punctuation(b',');
            if has_more {
                self.advance();
            } else if self.token.kind != Kind::Punctuation(b')') {
                return Err(self.unexpected("`,` or `)`"));
            }
        }

        self.advance();
        Ok(self.pending.drain(start..).collect())
    }

    fn parameter(&mut self, depth: usize) -> Result<Parameter, Broken> {
        let first = self.token.span;
        if depth == MAX_NESTING {
            return Err(
                self.fail(first, &format!("values nest deeper than the limit of {MAX_NESTING} levels"))
            );
        }

        let kind = match self.token.kind {
            Kind::Punctuation(b'(') => ParameterKind::List(self.list(depth + 1)?),
            Kind::InstanceName => ParameterKind::Reference(self.instance_name("a value")?),
            Kind::Word => {
                self.advance();
                self.expect(b'(')?;
                let inner = self.parameter(depth + 1)?;
                self.expect(b')')?;
                ParameterKind::Typed(first, Box::new(inner))
            }
            _ => {
                let kind = self.single_token_value()?;
                self.advance();
                kind
            }
        };
        Ok(Parameter { span: Span { start: first.start, end: self.previous_end }, kind })
    }

    fn single_token_value(&mut self) -> Result<ParameterKind, Broken> {
        let span = self.token.span;
        let text = span.of(self.text);

        Ok(match self.token.kind {
            Kind::Punctuation(b'$') => ParameterKind::Unset,
            Kind::Punctuation(b'*') => ParameterKind::Derived,
            Kind::Item => ParameterKind::Item,
            Kind::Integer => ParameterKind::Integer(
                text.parse().map_err(|_| self.fail(span, "this integer does not fit in 64 bits"))?,
            ),
            Kind::Real => {
                if !text.contains('.') || text.contains('e') {
                    self.report(
                        FaultKind::Irregular,
                        span,
                        "a REAL has a full stop, and a capital E, as in `1.E-5`".to_owned(),
                    );
                }
                ParameterKind::Real(text.parse().map_err(|_| self.fail(span, "this is no number"))?)
            }
            Kind::String => {
                if let Some(fault) = strings::first_fault(text) {
                    self.report(FaultKind::Syntax, span, fault);
                }
                ParameterKind::String
            }
            Kind::Binary if strings::decode_binary(text).is_some() => ParameterKind::Binary,
            Kind::Binary => {
                return Err(self.fail(
                    span,
                    "a BINARY has its count of unused bits, 0 to 3, and then hexadecimal digits",
                ));
            }
            Kind::ExternalName => {
                self.report(
                    FaultKind::Unsupported,
                    span,
                    format!("`{text}` is defined elsewhere, so this value is not checked"),
                );
                ParameterKind::External
            }
            _ => return Err(self.unexpected("a value")),
        })
    }

    /// Goes on after a broken statement that starts at `start`.
    fn recover(&mut self, start: u32) {
        self.pending.clear();

        let next_line = next_statement_line(self.text, start as usize);
        while self.token.kind != Kind::End && (self.token.span.end as usize) <= next_line {
            let is_end = self.token.kind == Kind::Punctuation(b';');
            self.advance();
            if is_end {
                return;
            }
        }

        self.file.comments.retain(|comment| (comment.start as usize) < next_line);
        self.restart_at(next_line);
        self.previous_end = self.text[..next_line].trim_end().len() as u32;
    }

    fn restart_at(&mut self, position: usize) {
        self.lexer = Lexer::new(self.text, position);
        self.advance();
    }

    /// Reads `KEYWORD;`, and returns whether the keyword was there.
    fn keyword_statement(&mut self, keyword: &str) -> bool {
        if !self.is_at(keyword) {
            self.unexpected(&format!("`{keyword};`"));
            return false;
        }
        self.advance();
        self.expect_semicolon();
        true
    }

    /// A lost `;` costs nothing else.
    fn expect_semicolon(&mut self) {
        if self.token.kind == Kind::Punctuation(b';') {
            self.advance();
        } else {
            self.report(
                FaultKind::Syntax,
                Span::empty(self.previous_end),
                "a `;` is missing here".to_owned(),
            );
        }
    }

    fn expect(&mut self, punctuation: u8) -> Result<(), Broken> {
        if self.token.kind != Kind::Punctuation(punctuation) {
            return Err(self.unexpected(&format!("`{}`", char::from(punctuation))));
        }
        self.advance();
        Ok(())
    }

    fn advance(&mut self) {
        self.previous_end = self.token.span.end;
        self.token = self.lexer.next_token();
        while self.token.kind == Kind::Comment {
            self.file.comments.push(Span { start: self.token.span.start + 2, end: self.token.span.end - 2 });
            self.token = self.lexer.next_token();
        }
    }

    fn is_at(&self, keyword: &str) -> bool {
        self.token.kind == Kind::Word && self.token.span.of(self.text).eq_ignore_ascii_case(keyword)
    }

    fn is_at_instance(&self) -> bool {
        self.token.kind == Kind::InstanceName
    }

    fn unexpected(&mut self, wanted: &str) -> Broken {
        let span = self.token.span;
        let opener = Span { end: span.end.min(span.start + 1), ..span };
        match self.token.kind {
            Kind::UnclosedString => self.fail(opener, "this string has no closing `'`"),
            Kind::UnclosedComment => self.fail(opener, "this comment has no closing `*/`"),
            Kind::End => {
                self.fail(Span::empty(self.previous_end), &format!("expected {wanted}, but the file ends"))
            }
            _ => {
                let found: String = span.of(self.text).chars().take(30).collect();
                self.fail(span, &format!("expected {wanted}, found `{found}`"))
            }
        }
    }

    fn fail(&mut self, span: Span, message: &str) -> Broken {
        self.report(FaultKind::Syntax, span, message.to_owned());
        Broken
    }

    /// Of several faults at one place, the first says the most.
    fn report(&mut self, kind: FaultKind, span: Span, message: String) {
        if self.file.faults.last().is_none_or(|last| last.span.start != span.start || last.kind != kind) {
            self.file.faults.push(Fault { span, kind, message, instance: self.current_instance });
        }
    }
}

/// Returns the start of the first line after `start` that begins with `#12 =` or `ENDSEC`, or else the end.
fn next_statement_line(text: &str, start: usize) -> usize {
    for line_end in memchr::memchr2_iter(b'\n', b'\r', &text.as_bytes()[start..]) {
        let line_start = start + line_end + 1;
        let line = text[line_start..].trim_start_matches([' ', '\t']);

        let after_number =
            line.strip_prefix('#').map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
        if line.starts_with("ENDSEC")
            || after_number.is_some_and(|rest| rest.trim_start_matches(' ').starts_with('='))
        {
            return line_start;
        }
    }
    text.len()
}
