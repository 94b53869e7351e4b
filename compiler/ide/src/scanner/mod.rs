//! Follows the tokens of one statement and knows what each word stands for.
//!
//! The parser keeps nothing of a statement with an error, and the statement being typed always has one. The
//! scanner needs only the tokens so far, so it serves for whole, broken and unfinished statements alike.
//! Its tests write statements from the rules of the grammar, and fail where it reads one unlike the parser.

use rac_grammar::TokenKind as T;

/// A place in a statement, named after what belongs there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Slot {
    #[default]
    Start,
    Path,
    Alias,
    AutomatonName,
    Parameter,
    Machine,
    Discipline,
    DeclaredRegister,
    DeclaredState,
    FinalState,
    InitialState,
    /// The two sides of `=` after `with`.
    BoundRegister,
    BoundName,
    From,
    To,
    Tag,
    Argument,
    /// After a test such as `new`.
    Store,
    Bind,
    SetMember,
    AfterLetter,
    Guard,
    Assigned,
    AssignedValue,
    Frame,
    Pushed,
    LoopVariable,
    ConstantName,
    PartName,
    /// After the `=` of a part: its automaton, or the number of its copies.
    PartBody,
    /// A tag after `hide`, or before the `as` of a renaming.
    OldTag,
    NewTag,
    /// An integer: an index, a bound, a condition or an argument of an automaton.
    Expression,
    Side,
    At,
    Property,
    /// Between `accepts` and its `[`.
    Word,
    LetterTag,
    LetterName,
    AfterWord,
    History,
    End,
}

use Slot::*;

impl Slot {
    /// Whether a keyword or a number can fill it.
    fn takes_label(self) -> bool {
        matches!(
            self,
            DeclaredState
                | FinalState
                | InitialState
                | From
                | To
                | Tag
                | Frame
                | At
                | LetterTag
                | PartName
                | OldTag
                | NewTag
        )
    }
}

#[derive(Default)]
pub(crate) struct Scanner {
    slot: Slot,
    /// The slot has its word, so an operator or a keyword comes next.
    pub is_filled: bool,
    /// The keyword that opened the statement, or `Arrow` for a transition.
    pub opener: Option<T>,
    pub is_popping: bool,
    /// A check's relation has been passed.
    pub is_second_side: bool,
    /// The open brackets of an index or of an automaton's arguments.
    depth: usize,
}

impl Scanner {
    pub fn slot(&self) -> Slot {
        if self.depth > 0 { Expression } else { self.slot }
    }

    /// Takes a token, which `next` follows. If it is a word and not a keyword here, gives the slot that it fills.
    pub fn feed(&mut self, kind: T, next: Option<T>) -> Option<Slot> {
        if self.slot == Start {
            return self.open(kind, next);
        }
        if self.depth > 0 && !self.leaves_expression(kind) {
            return self.feed_expression(kind);
        }
        self.depth = 0;
        if self.slot == PartBody {
            // An automaton's name is followed by its arguments or a clause, and a number by an operator or `of`.
            let is_name = kind == T::Identifier
                && next.is_none_or(|next| {
                    matches!(next, T::OpenParen | T::Semicolon | T::At | T::With | T::Rename | T::Identifier)
                });
            self.slot = if is_name { Side } else { Expression };
        }
        // No label is followed by a word, so the `on` of `p -> on t` is a keyword and the state is missing.
        let is_label = !self.is_filled
            && self.slot.takes_label()
            && !matches!(next, Some(T::Identifier | T::String | T::Integer));
        match kind {
            T::Identifier | T::String | T::Integer | T::Name | T::Hash | T::Underscore => self.word(kind),
            _ if kind.is_keyword() && is_label => self.word(kind),
            T::OpenBracket if self.slot != Word => self.nest(),
            T::OpenParen if self.slot == Side => self.nest(),
            _ => {
                if let Some(slot) = self.after(kind) {
                    (self.slot, self.is_filled) = (slot, false);
                }
                None
            }
        }
    }

    fn open(&mut self, kind: T, next: Option<T>) -> Option<Slot> {
        let is_state = matches!(next, Some(T::Arrow | T::OpenBracket));
        self.slot = match kind {
            T::Arrow => To,
            _ if is_state => From,
            T::Import => Path,
            T::Automaton | T::System => AutomatonName,
            T::Const => ConstantName,
            T::Part => PartName,
            T::Hide | T::Rename => OldTag,
            T::Else => End,
            T::Check => Side,
            T::Registers => DeclaredRegister,
            T::States => DeclaredState,
            T::Final => FinalState,
            T::Initial => InitialState,
            T::For => LoopVariable,
            T::If => Expression,
            _ => From,
        };
        self.opener = Some(if matches!(self.slot, From | To) { T::Arrow } else { kind });
        self.is_filled = self.slot == From;
        (is_state && kind.is_label()).then_some(From)
    }

    fn nest(&mut self) -> Option<Slot> {
        (self.depth, self.is_filled) = (1, false);
        None
    }

    /// Whether a token shows that a bracket was left open.
    fn leaves_expression(&self, kind: T) -> bool {
        kind.is_keyword() || kind.is_tilde() || matches!(kind, T::Arrow | T::Assign)
    }

    fn feed_expression(&mut self, kind: T) -> Option<Slot> {
        match kind {
            T::OpenBracket | T::OpenParen => self.depth += 1,
            T::CloseBracket | T::CloseParen => self.depth -= 1,
            _ => {}
        }
        self.is_filled = matches!(kind, T::Identifier | T::Integer | T::CloseBracket | T::CloseParen);
        (kind == T::Identifier).then_some(Expression)
    }

    fn word(&mut self, kind: T) -> Option<Slot> {
        let was_filled = std::mem::replace(&mut self.is_filled, true);
        let fits = match kind {
            T::Name => true,
            _ if self.slot == Discipline => true,
            T::Hash | T::Underscore => false,
            // A second word in a row is a keyword in the making or a slip.
            _ if was_filled => false,
            _ if self.slot.takes_label() => true,
            T::String => !matches!(
                self.slot,
                Side | Expression | AutomatonName | Alias | Parameter | LoopVariable | Bind | ConstantName
            ),
            _ => kind == T::Identifier,
        };
        fits.then_some(self.slot)
    }

    /// The slot that a keyword or a mark leads to.
    fn after(&mut self, kind: T) -> Option<Slot> {
        let (in_transition, in_check) = (self.opener == Some(T::Arrow), self.opener == Some(T::Check));
        Some(match (self.slot, kind) {
            (Path, T::As) => Alias,
            (AutomatonName, T::OpenParen) => Parameter,
            (AutomatonName | Parameter | End, T::Colon) if self.opener == Some(T::Automaton) => Machine,
            (Machine, T::OpenParen) => Discipline,
            (Parameter | Discipline | Pushed, T::CloseParen) => End,
            (LoopVariable, T::In) | (ConstantName, T::Equals) => Expression,
            (End, T::If) if self.opener == Some(T::Else) => Expression,
            (PartName, T::Equals) => PartBody,
            (Expression, T::Of) => Side,
            (_, T::Rename) | (NewTag, T::Comma) => OldTag,
            (OldTag, T::As) => NewTag,
            (Expression, T::CloseParen) => return None,

            (_, T::With) if !in_transition => BoundRegister,
            (BoundRegister, T::Equals | T::Assign) => BoundName,
            (BoundName, T::Comma) => BoundRegister,

            (_, T::Arrow) if in_transition => To,
            (_, T::On) if in_transition => Tag,
            (_, T::When) if in_transition => Guard,
            (_, T::Do) if in_transition => Assigned,
            (_, T::Push | T::Pop) if in_transition => {
                self.is_popping = kind == T::Pop;
                Frame
            }
            (Frame, T::OpenParen) if !self.is_popping => Pushed,
            (Tag | Frame, T::OpenParen) | (Store | Bind, T::Comma) => Argument,
            (Argument, T::New | T::Fresh | T::Any) | (SetMember, T::CloseBrace) => Store,
            (Argument, T::OpenBrace) => SetMember,
            (Argument | Store, T::Question) => Bind,
            (Argument | Store | Bind | SetMember, T::CloseParen) if self.is_popping => End,
            (Argument | Store | Bind | SetMember, T::CloseParen) => AfterLetter,
            (Guard, T::CloseParen) => return None,
            (Assigned, T::Assign | T::Equals) => AssignedValue,
            (AssignedValue, T::Comma) => Assigned,

            _ if in_check
                && (kind.is_tilde() || matches!(kind, T::EqualEqual | T::BangEqual | T::LessEqual)) =>
            {
                self.is_second_side = true;
                Side
            }
            (_, T::At) if in_check || self.opener == Some(T::Part) => At,
            (_, T::Is) if in_check => Property,
            (_, T::Accepts) if in_check => Word,
            (_, T::History) if in_check => History,
            (Word, T::OpenBracket) | (AfterWord, T::Comma) => LetterTag,
            (LetterTag, T::OpenParen) => LetterName,
            (LetterName, T::CloseParen) => {
                self.slot = LetterTag;
                self.is_filled = true;
                return None;
            }
            (LetterTag | LetterName, T::CloseBracket) => AfterWord,
            // A comma or an operator asks for another of the same.
            (slot, _) => slot,
        })
    }
}

#[cfg(test)]
mod tests;
