//! Processes as trees, and their text in both dialects.

/// The names below this number are the free names of a file.
pub(super) const CONSTANTS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Prefix {
    Silent,
    /// A channel and the name that it binds.
    Input(u32, u32),
    Output(u32, u32),
    New(u32),
    Match(u32, u32, bool),
}

/// No two binders of a term have the same number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Term {
    Nil,
    Then(Prefix, Box<Term>),
    Sum(Box<[Term; 2]>),
    Parallel(Box<[Term; 2]>),
    Call(usize, Vec<u32>),
}

#[derive(Clone, Debug)]
pub struct Program {
    /// The parameters and the body of each definition.
    pub(super) agents: Vec<(Vec<u32>, Term)>,
    pub(super) root: Term,
}

impl Term {
    pub fn after(self, prefix: Prefix) -> Self {
        Self::Then(prefix, Box::new(self))
    }

    /// Renames the binders too.
    pub fn renamed(&self, rename: &mut dyn FnMut(u32) -> u32) -> Self {
        match self {
            Self::Nil => Self::Nil,
            Self::Then(prefix, next) => {
                let prefix = match *prefix {
                    Prefix::Silent => Prefix::Silent,
                    Prefix::Input(a, x) => Prefix::Input(rename(a), rename(x)),
                    Prefix::Output(a, b) => Prefix::Output(rename(a), rename(b)),
                    Prefix::New(x) => Prefix::New(rename(x)),
                    Prefix::Match(a, b, equal) => Prefix::Match(rename(a), rename(b), equal),
                };
                next.renamed(rename).after(prefix)
            }
            Self::Sum(both) => Self::Sum(both.each_ref().map(|each| each.renamed(rename)).into()),
            Self::Parallel(both) => Self::Parallel(both.each_ref().map(|each| each.renamed(rename)).into()),
            Self::Call(agent, names) => Self::Call(*agent, names.iter().map(|&name| rename(name)).collect()),
        }
    }

    pub fn with(&self, old: u32, new: u32) -> Self {
        self.renamed(&mut |name| if name == old { new } else { name })
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Nil | Self::Call(..) => 1,
            Self::Then(_, next) => 1 + next.size(),
            Self::Sum(both) | Self::Parallel(both) => 1 + both[0].size() + both[1].size(),
        }
    }

    /// Bound or free.
    pub fn names(&self) -> Vec<u32> {
        let mut names = Vec::new();
        self.renamed(&mut |name| {
            names.push(name);
            name
        });
        names
    }
}

fn name(number: u32) -> String {
    if number < CONSTANTS { char::from(b'a' + number as u8).into() } else { format!("x{number}") }
}

/// Writes no bracket that the dialect does not need, so that reading the text tests its precedence.
struct Writer {
    is_rabit: bool,
    /// What the names of the definitions begin with.
    stem: char,
}

impl Writer {
    fn call(&self, agent: usize, names: &[u32]) -> String {
        let list = Vec::from_iter(names.iter().copied().map(name)).join(",");
        format!(
            "{}{agent}{}",
            self.stem,
            if self.is_rabit || !names.is_empty() { format!("({list})") } else { list }
        )
    }

    /// `level` is 0 where any operator may stand, 1 where the tighter may, and 2 after a prefix.
    fn term(&self, term: &Term, level: u8, is_last: bool) -> String {
        let rest = |next: &Term| self.term(next, 2, is_last);
        match term {
            Term::Nil => "0".into(),
            Term::Call(agent, names) => self.call(*agent, names),
            Term::Then(Prefix::Match(..), _) if !self.is_rabit && !is_last => {
                format!("({})", self.term(term, 0, true))
            }
            Term::Then(prefix, next) => match *prefix {
                Prefix::Silent if self.is_rabit => format!("_t.{}", rest(next)),
                Prefix::Silent => format!("$t.(t'<t>.0 | t(u).{})", self.term(next, 2, true)),
                Prefix::Input(a, x) => format!("{}({}).{}", name(a), name(x), rest(next)),
                Prefix::Output(a, b) => format!("{}<{}>.{}", name(a), name(b), rest(next)),
                Prefix::New(x) => format!("${}.{}", name(x), rest(next)),
                Prefix::Match(a, b, equal) => {
                    let (differs, next) =
                        if self.is_rabit { ("#", rest(next)) } else { ("!=", self.term(next, 0, true)) };
                    format!("[{}{}{}]{next}", name(a), if equal { "=" } else { differs }, name(b))
                }
            },
            Term::Sum(both) | Term::Parallel(both) => {
                let is_sum = matches!(term, Term::Sum(_));
                let own = u8::from(is_sum != self.is_rabit);
                let (left, right) =
                    (self.term(&both[0], own, false), self.term(&both[1], own, is_last || level > own));
                let text = format!("{left} {} {right}", if is_sum { '+' } else { '|' });
                if level > own { format!("({text})") } else { text }
            }
        }
    }

    /// The definitions, and the process.
    fn program(&self, program: &Program) -> [String; 2] {
        let define = |(agent, (names, body)): (usize, &(Vec<u32>, Term))| {
            format!("{} = {}\n", self.call(agent, names), self.term(body, 0, true))
        };
        [program.agents.iter().enumerate().map(define).collect(), self.term(&program.root, 0, true)]
    }
}

pub fn pifra(program: &Program) -> String {
    Writer { is_rabit: false, stem: 'P' }.program(program).concat()
}

pub fn rabit([left, right]: &[Program; 2]) -> String {
    let [[first, left], [second, right]] =
        [('L', left), ('R', right)].map(|(stem, side)| Writer { is_rabit: true, stem }.program(side));
    format!("{first}{second}TEST {left} WITH {right}\n")
}
