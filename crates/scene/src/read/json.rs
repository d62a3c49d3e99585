//! The values of a JSON text, each of which knows where it stands.

use std::borrow::Cow;

use super::Fault;
use super::parser::{self, Token};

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
        Ok(Self {
            text,
            tokens: parser::parse(text)?,
        })
    }

    pub(super) fn root(&'a self) -> Json<'a> {
        Json {
            document: self,
            index: 0,
        }
    }
}

impl<'a> Json<'a> {
    pub(super) fn offset(self) -> usize {
        self.document.tokens[self.index].start as usize
    }

    pub(super) fn kind(self) -> Kind {
        match self.document.text.as_bytes()[self.offset()].to_ascii_lowercase() {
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

    /// The text of a string. A backslash that starts no escape stands for itself, as in a path from
    /// Windows.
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
        if text.is_empty() {
            rest.into()
        } else {
            (text + rest).into()
        }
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
        (self.index..self.next())
            .map(move |index| Self { index, ..self })
            .filter(|json| json.kind() == Kind::Object)
    }

    fn end(self) -> usize {
        self.document.tokens[self.index].end as usize
    }

    fn next(self) -> usize {
        if matches!(self.kind(), Kind::List | Kind::Object) {
            self.end()
        } else {
            self.index + 1
        }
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
