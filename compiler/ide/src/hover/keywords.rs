//! What the keywords and the operators of checks mean.

/// Markdown for a keyword or an operator, spelled in ASCII.
pub(crate) fn explain(word: &str) -> Option<&'static str> {
    Some(match word {
        "automaton" => "Declares an automaton. Its class is inferred unless one follows a `:`.",
        "system" => {
            "Declares an automaton that is made of parts. A letter is taken together by all the parts that have its tag."
        }
        "part" => "Adds an automaton or a system to this system, under a name that counterexamples use.",
        "of" => {
            "Makes one part of so many copies. Exactly one takes each step, and they never meet each other."
        }
        "hide" => {
            "Makes the letters of these tags silent steps. Some part must say each name, or make a secret with `fresh`."
        }
        "rename" => "Gives tags new names, all at once. One tag may get several, and several may get one.",
        "const" => "Names an integer for the whole file, and for the files that import it.",
        "else" => "Keeps its block at compile time if no condition before it held.",
        "deadlock_free" => "Wherever the automaton can get to, it has a step, silent or not.",
        "livelock_free" => "The automaton can never take silent steps for ever.",
        "~~" => {
            "Weakly bisimilar: each side can match every step of the other, with any silent steps before and after."
        }
        "!~~" => "Not weakly bisimilar: the sides differ even when silent steps are not seen.",
        "<~~" => {
            "Weakly simulated by: the right side can match every step of the left, with any silent steps before and after."
        }
        "check" => "Makes a claim, which is found to hold, to fail or to be unknown.",
        "import" => "Makes the automata of another file available. The path is relative to this file.",
        "as" => "Names the only automaton of the imported file, which may be in another format.",
        "registers" => "Declares registers. Each holds one name, or is empty.",
        "states" => "Lists the states. Once it is given, a state that is not listed is an error.",
        "initial" => "The state in which runs start. Registers that `with` does not list start empty.",
        "final" => {
            "Lists accepting states. With no `final` all states accept, and with a bare `final;` none does."
        }
        "for" | "in" => "Repeats its block at compile time for each integer of a range, both ends included.",
        "if" => "Keeps its block at compile time unless the condition is zero.",
        "on" => "The letter that the transition reads: a tag, and a test for each of its names.",
        "when" => {
            "A guard. It compares variables, constants, `#` and the registers as they were before the step."
        }
        "do" => "Assignments. They take effect at once, together with the stores of the letter.",
        "push" => "Adds a frame to the stack, after the assignments. An empty value blocks the step.",
        "pop" => {
            "Removes the top frame, after the assignments. The step is blocked unless it passes the tests."
        }
        "any" | "_" => "Passes every name, even one that a register holds.",
        "new" => {
            "Passes a *locally fresh* name: one that is in no register now, and is not an earlier name of this \
             letter or frame. Unlike with `fresh`, it may have been seen before."
        }
        "fresh" => {
            "Passes a *globally fresh* name: one that has never been seen, not even earlier in this letter. \
             It needs the machine `FRA` or `VPDFRA`."
        }
        "?" => "Binds this name of the letter to a variable, for the rest of the transition.",
        "#" => "The contents of an empty register. `a := #` erases, and `a == #` asks whether `a` is empty.",
        "at" => "Starts this side in another state.",
        "with" => "The whole starting assignment. Registers that it leaves out are empty.",
        "not" => "Turns the claim round: the check passes if it is false.",
        "history" => "Names that count as seen at the start, so that they are not `fresh`.",
        "is" => "Claims that the automaton is `empty`, `deterministic`, `deadlock_free` or `livelock_free`.",
        "empty" => "The automaton accepts no word.",
        "deterministic" => "Wherever the automaton can get to, a letter leads to at most one configuration.",
        "accepts" => "The automaton can read this word and end in an accepting state.",
        "~" => {
            "Bisimilar: each side can match every step of the other, for ever, and they agree on acceptance."
        }
        "!~" => {
            "Not bisimilar: at some point one side has a step that the other cannot match, or only one accepts."
        }
        "<~" => {
            "Simulated by: the right side can match every step of the left, and accepts whenever that does."
        }
        "==" => "The two sides accept the same words.",
        "!=" => "Some word is accepted by only one side.",
        "<=" => "The right side accepts every word that the left side accepts.",
        _ => return None,
    })
}
