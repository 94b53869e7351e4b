//! The catalogue of diagnostics. A code never changes its meaning and is never reused.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
}

macro_rules! catalogue {
    ($($name:ident $id:literal $title:literal $explanation:literal)*) => {
        /// The kind of a diagnostic. It displays as its stable id, such as `E0301`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $explanation] $name,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$name),*];

            pub fn as_str(self) -> &'static str {
                match self { $(Code::$name => $id,)* }
            }

            pub fn title(self) -> &'static str {
                match self { $(Code::$name => $title,)* }
            }

            pub fn explanation(self) -> &'static str {
                match self { $(Code::$name => $explanation,)* }
            }
        }
    };
}

catalogue! {
    Syntax "E0001" "syntax error"
    "The text does not follow the grammar. Reading resumes at the next statement."
    Unreadable "E0002" "file cannot be read"
    "The file is missing, is not text, is in no known format, or is too large."
    ImportCycle "E0003" "import cycle"
    "A file imports itself, directly or through others. Move what the files share into one that imports neither."
    Format "E0004" "invalid file in another format"
    "A file written for another tool is malformed, or uses something that register automata cannot express."
    NotOneAutomaton "E0005" "file does not hold one automaton"
    "`import ... as` and `rac compare` take a file with exactly one automaton that has no parameters. A plain \
     `import` takes a `.ra` file."
    Limit "E0006" "limit exceeded"
    "The model is larger, deeper or slower to expand than the compiler allows. The manual's page on limits lists them."
    Arithmetic "E0007" "arithmetic error"
    "An expression divides by zero or leaves the range of 64-bit integers."
    Inexpressible "E0008" "automaton cannot be written in this form"
    "The form that `rac compile --emit` asks for has no way to say what this automaton does, or the automaton is too \
     large for it. `json` holds every automaton."
    UnknownAutomaton "E0101" "unknown automaton"
    "No automaton of this name is declared in the file or in a file that it imports."
    UnknownRegister "E0102" "unknown register or variable"
    "A register must be listed after `registers`, and a variable bound by `?` earlier in the same letter. \
     Parameters and loop variables are numbers, not names: they belong in indices and after `if`."
    UnknownState "E0103" "unknown state"
    "Where `states` is given, it lists every state. A check can only start at a state that the automaton has."
    UnknownParameter "E0104" "unknown parameter"
    "An expression can use the parameters of its automaton and the variables of the loops around it."
    UnknownWord "E0105" "unknown class or property"
    "A class is RA, FRA, VPDRA or VPDFRA with one of SF, S#0, S#, MF, M#0 and M#. After `is` comes `empty`, \
        `deterministic`, `deadlock_free` or `livelock_free`."
    Duplicate "E0106" "declared twice"
    "Automata, parameters, registers and the variables of a letter each need a name of their own, and an \
     automaton has one `initial`."
    MissingInitial "E0107" "no initial state"
    "Every automaton says where it starts, with `initial`."
    ParameterCount "E0108" "wrong number of parameters"
    "An instance gives one integer for each parameter of the automaton."
    ListLength "E0109" "range does not fit"
    "A range stands for a list. It cannot stand where one item is needed, and lists that go pair by pair must be \
     equally long."
    ContainsItself "E0110" "system contains itself"
        "A system is a part of itself, directly or through others, and so would never end. It may have an instance of \
        itself with other parameters as a part, as long as an `if` ends that."

    Arity "E0201" "tag used with two arities"
    "A tag carries the same number of names throughout an automaton and on both sides of a check. So does a stack tag."
    Visibility "E0202" "tag used with two stack behaviours"
    "The tag of a letter alone decides whether the stack is pushed, popped or left alone, throughout an automaton \
     and on both sides of a check."
    WrittenTwice "E0203" "register written twice"
    "The stores and assignments of a transition happen at once, so each register gets at most one value. The same \
     goes for a popped frame and for a `with` list."
    Misplaced "E0204" "not allowed here"
    "A pop can test for a variable of the letter, but cannot bind one or ask for a fresh name. A variable cannot \
     stand where a register is needed."
    NobodysTag "E0205" "tag that nobody has"
        "`hide` and `rename` apply to tags that the parts have. A part has those that its transitions mention, after its \
        own `rename`, and a system's `rename` comes after its `hide`."
    Unsupplied "E0206" "hidden name that nobody supplies"
        "No name comes from outside in a hidden letter. At each position some part must say the name, with a register or \
        a constant, or make a secret with `fresh`."
    StackInSystem "E0207" "stack that a system cannot have"
        "At most one part of a system has a stack, and the tags on which it pushes and pops cannot be hidden."

    SharedName "E0301" "two registers may hold one name"
    "Under S, no two registers hold the same name. A transition must keep it so from every assignment that the \
     class allows, reachable or not. Store a `new` name, add a guard, erase the other register, or use M."
    EmptiedRegister "E0302" "register may become empty"
    "Under F and #0, a filled register stays filled. Erasing one needs the # discipline, and so does copying \
     from a register that may be empty."
    SharedTest "E0303" "test for a name in several registers"
    "Under S, a name is in at most one register, so a test such as `{a, b}` could never pass."
    FreshNotAllowed "E0304" "`fresh` outside a fresh-register automaton"
    "Only FRA and VPDFRA remember the names that they have seen. `new` asks only that a name is in no register."
    StackNotAllowed "E0305" "stack outside a pushdown automaton"
    "Only VPDRA and VPDFRA can push and pop."
    SharedStart "E0306" "two registers start with one name"
    "Under S, a starting assignment, in `initial` or in a check, gives each register a different name."
    EmptyStart "E0307" "register starts empty"
    "Under F, a starting assignment, in `initial` or in a check, gives every register a name."
    TooComplex "E0308" "transition too complex to check"
    "Whether the transition obeys its class could not be settled within the limit. Simplify its guard, or leave \
     the class out."
    UnreachableState "W0001" "unreachable state"
    "No transitions lead to this state from the initial state or from a state at which a check starts."
    DeadTransition "W0002" "transition can never fire"
    "No letter passes the tests and the guard of this transition, whatever the class lets the registers hold."
    UnusedRegister "W0003" "unused register"
    "No transition mentions this register, and it holds no name that a `new` or `{...}` test could see."
    UnknownTag "W0004" "tag that the automaton lacks"
    "A letter after `accepts` has a tag that no transition of the automaton has. The word is then refused whatever \
     its other letters are, so `not ... accepts` passes without testing anything."
    SimilarTags "W0005" "tag spelled differently on the two sides"
    "One side of a relation has a tag that the other lacks, and the other has one that is spelled nearly the same. \
     Letters with different tags never match, so the check may pass or fail for that reason alone. Tags that differ \
     only in an index or a number are taken to be meant."
    SimilarConstant "W0006" "constant that may be misspelt"
    "A constant is compared in one place and never stored, and is spelled nearly as another one is: of the same \
     automaton, of one that it is compared with, or of a check's `with`. Different spellings are different names. \
     Constants that differ only in an index or a number are taken to be meant."
    SimilarPorts "W0007" "tags of two parts nearly match"
        "A part has a tag that no other part has, and another part has one that is spelled nearly the same. Parts meet \
        only on equal tags, so each takes its own alone. Tags that differ only in an index or a number are taken to be meant."
    Ignored "W0101" "part of another tool's file is ignored"
    "The tool that the format belongs to ignores this part, and so does rac, though it may have been meant to matter: \
     text between elements, or `final` on a location."
    ReadDifferently "W0102" "another tool will treat the output differently"
    "What `rac compile` wrote means the same as its input, but DEQ refuses it or RALib runs it differently. The \
     manual's page on formats lists the cases."
}

impl Code {
    pub fn severity(self) -> Severity {
        if self.as_str().starts_with('W') { Severity::Warning } else { Severity::Error }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
