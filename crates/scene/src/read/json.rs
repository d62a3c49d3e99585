//! JSON with comments and trailing commas, as a flat list of values that know where they stand.
//!
//! Nothing here recurses, so no file can overflow the stack.

use std::borrow::Cow;

use super::Fault;
use crate::{SceneErrorKind, limits};

/// A layer takes two levels; the rest is for the edit around it and the fields inside it.
const MAX_NESTING: usize = 2 * limits::DEPTH + 16;

#[derive(Clone, Copy)]
struct Token {
    /// Where it starts in the text. The byte there tells its kind.
    start: u32,
    /// Of a list or an object, the token after all inside it. Of the rest, where it ends in the text.
    end: u32,
}

pub(super) struct Document<'a> {
    text: &'a str,
    tokens: Vec<Token>,
}

/// A value in a document.
#[derive(Clone, Copy)]
pub(super) struct Json<'a> {
    document: &'a Document<'a>,
    index: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Null,
    Bool(bool),
    Number,
    String,
    List,
    Object,
}

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, Fault> {
        let mut parser = Parser { text, at: 0, tokens: Vec::new(), open: Vec::new() };
        parser.run()?;
        Ok(Self { text, tokens: parser.tokens })
    }

    pub(super) fn root(&'a self) -> Json<'a> {
        Json { document: self, index: 0 }
    }
}

impl<'a> Json<'a> {
    pub(super) fn offset(self) -> usize {
        self.document.tokens[self.index].start as usize
    }

    pub(super) fn kind(self) -> Kind {
        match self.document.text.as_bytes()[self.offset()] {
            b'n' => Kind::Null,
            b't' => Kind::Bool(true),
            b'f' => Kind::Bool(false),
            b'"' => Kind::String,
            b'[' => Kind::List,
            b'{' => Kind::Object,
            _ => Kind::Number,
        }
    }

    /// The text of anything but a list or an object, as it is written.
    pub(super) fn literal(self) -> &'a str {
        &self.document.text[self.offset()..self.end()]
    }

    /// The text of a string. A backslash that starts no escape stands for itself, as in a path from Windows.
    pub(super) fn unescaped(self) -> Cow<'a, str> {
        let literal = self.literal();
        let mut rest = &literal[1..literal.len() - 1];
        let mut text = String::new();
        while let Some((before, after)) = rest.split_once('\\') {
            let (character, length) = escape(after).unwrap_or(('\\', 0));
            text.push_str(before);
            text.push(character);
            rest = &after[length..];
        }
        if text.is_empty() { rest.into() } else { (text + rest).into() }
    }

    /// The items of a list; of an object, its keys and values by turns.
    pub(super) fn children(self) -> impl Iterator<Item = Self> + Clone {
        let (end, mut index) = (self.next(), self.index + 1);
        std::iter::from_fn(move || {
            let child = (index < end).then_some(Self { index, ..self })?;
            index = child.next();
            Some(child)
        })
    }

    /// Every object in it, at any depth.
    pub(super) fn objects(self) -> impl Iterator<Item = Self> {
        (self.index..self.next()).map(move |index| Self { index, ..self }).filter(|json| json.kind() == Kind::Object)
    }

    fn end(self) -> usize {
        self.document.tokens[self.index].end as usize
    }

    fn next(self) -> usize {
        if matches!(self.kind(), Kind::List | Kind::Object) { self.end() } else { self.index + 1 }
    }
}

/// The character that `text`, which follows a backslash, starts with, and the bytes that spell it.
fn escape(text: &str) -> Option<(char, usize)> {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix('u')?.get(..4)?, 16).ok();
    let character = match text.bytes().next()? {
        byte @ (b'"' | b'\\' | b'/') => byte.into(),
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        _ => {
            let first = unit(text)?;
            let second = text[5..].strip_prefix('\\').and_then(unit);
            let character = char::decode_utf16([first].into_iter().chain(second)).next()?;
            let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
            return Some((character, 6 * character.len_utf16() - 1));
        }
    };
    Some((character, 1))
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    tokens: Vec<Token>,
    /// The lists and objects that are not closed yet, and the byte that would close each.
    open: Vec<(usize, u8)>,
}

impl Parser<'_> {
    fn run(&mut self) -> Result<(), Fault> {
        let mut after_value = self.value()?;
        while let Some(&(container, closer)) = self.open.last() {
            if self.eat(closer)? {
                self.tokens[container].end = self.tokens.len() as u32;
                self.open.pop();
                after_value = true;
            } else if after_value {
                self.expect(b',', if closer == b']' { "`,` or `]`" } else { "`,` or `}`" })?;
                after_value = false;
            } else {
                if closer == b'}' {
                    self.key()?;
                }
                after_value = self.value()?;
            }
        }
        if self.peek()?.is_some() { Err(self.unexpected("the end of the file")) } else { Ok(()) }
    }

    fn key(&mut self) -> Result<(), Fault> {
        if self.peek()? != Some(b'"') {
            return Err(self.unexpected("a field's name in double quotes, or `}`"));
        }
        self.value()?;
        self.expect(b':', "`:`")
    }

    /// Reads a whole value and returns true, or opens a list or an object.
    fn value(&mut self) -> Result<bool, Fault> {
        let (first, start) = (self.peek()?, self.at);
        if self.tokens.len() == limits::VALUES {
            return Err(Fault::limit(start, format!("the file has more than the limit of {} values", limits::VALUES)));
        }
        match first {
            Some(b'[' | b'{') if self.open.len() == MAX_NESTING => return Err(Fault::too_deep(start)),
            Some(opener @ (b'[' | b'{')) => {
                self.open.push((self.tokens.len(), if opener == b'[' { b']' } else { b'}' }));
                self.at += 1;
            }
            Some(b'"') => self.string()?,
            _ => {
                let word = self.word();
                let is_number = word.ends_with(|last: char| last.is_ascii_digit() || last == '.');
                if !(is_number && word.parse::<f64>().is_ok() || matches!(word, "null" | "true" | "false")) {
                    return Err(self.unexpected("a value"));
                }
                self.at += word.len();
            }
        }
        self.tokens.push(Token { start: start as u32, end: self.at as u32 });
        Ok(!matches!(first, Some(b'[' | b'{')))
    }

    fn string(&mut self) -> Result<(), Fault> {
        let mut at = self.at + 1;
        loop {
            match self.text.as_bytes().get(at) {
                Some(b'"') => break,
                Some(b'\\') => at += 2,
                None | Some(b'\n' | b'\r') => return Err(self.fault("this string does not end on its line")),
                Some(_) => at += 1,
            }
        }
        self.at = at + 1;
        Ok(())
    }

    fn word(&self) -> &str {
        let rest = &self.text[self.at..];
        &rest[..rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-._".contains(byte)).count()]
    }

    /// The next byte after space and comments.
    fn peek(&mut self) -> Result<Option<u8>, Fault> {
        loop {
            let rest = &self.text[self.at..];
            self.at += match rest.as_bytes() {
                [b' ' | b'\n' | b'\r' | b'\t', ..] => 1,
                [b'/', b'/', ..] => rest.find(['\n', '\r']).unwrap_or(rest.len()),
                [b'/', b'*', ..] => rest[2..].find("*/").ok_or_else(|| self.fault("this comment never ends"))? + 4,
                [0x1a | 0x80.., ..] if rest.starts_with(is_blank) => rest.ceil_char_boundary(1),
                bytes => return Ok(bytes.first().copied()),
            };
        }
    }

    fn eat(&mut self, byte: u8) -> Result<bool, Fault> {
        let is_next = self.peek()? == Some(byte);
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    fn expect(&mut self, byte: u8, expected: &str) -> Result<(), Fault> {
        if self.eat(byte)? { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    fn unexpected(&self, expected: &str) -> Fault {
        let found = match (self.text[self.at..].chars().next(), self.word()) {
            (None, _) => "the end of the file".to_owned(),
            (Some(character), "") => format!("{character:?}"),
            (_, word) => format!("`{}`", super::value::shortened(word)),
        };
        self.fault(&format!("expected {expected}, found {found}"))
    }

    fn fault(&self, cause: &str) -> Fault {
        Fault::new(SceneErrorKind::Syntax, self.at, cause)
    }
}

/// What pasting and old editors leave between values, unseen.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{1a}' | '\u{200b}' | '\u{feff}')
}
