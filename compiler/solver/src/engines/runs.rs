//! `accepts`: follows all runs on the given word.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Evidence, Side, SpelledLetter, Verdict};
use rac_verify::{number_word, read_word};

pub(crate) fn solve(arena: &Arena, word: &[SpelledLetter], meter: &mut Meter) -> Result<Verdict, Exhausted> {
    let accepted = read_word(arena, Side::Left, &number_word(arena, word), meter)?.accepted;
    let evidence = Evidence::Word(word.to_vec());
    Ok(if accepted { Verdict::True(Some(evidence)) } else { Verdict::False(evidence) })
}
