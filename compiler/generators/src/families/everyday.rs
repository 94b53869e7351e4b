//! The models that a programmer writes first: collections, saved registers and sessions.

use super::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Everyday {
    /// Keys in any free slot, simulated by a packed array with one slot more.
    SetSimulation,
    /// Keys with arbitrary values in any free row, against a table that is packed from its end.
    Map,
    /// Arbitrary names in any free slot, against a packed array.
    Bag,
    /// The words of a queue are words of a bag.
    QueueInBag,
    /// Two pools in one automaton, against two packed arrays.
    TwoPools,
    /// Calls that save all registers, in two different frames.
    Calls,
    /// Nested undo, against a version that keeps its newest frame in registers.
    Undo,
    /// Independent clients, with their phase implicit or in a register.
    Sessions,
}

const SLOTS: &str = "automaton Slots(n, keyed) {
  registers slot[1..n];
  initial ready;
  for s in 1..n {
    if keyed { ready -> ready on insert(new slot[s]) when slot[s] == #; }
    if !keyed { ready -> ready on insert(any slot[s]) when slot[s] == #; }
    ready -> ready on delete(slot[s]) do slot[s] := #;
  }
}
automaton Array(n, keyed) {
  registers item[0..n-1];
  initial count[0];
  for top in 0..n-1 {
    if keyed { count[top] -> count[top+1] on insert(new item[top]); }
    if !keyed { count[top] -> count[top+1] on insert(any item[top]); }
    count[top+1] -> count[top] on delete(item[top]) do item[top] := #;
    for gap in 0..top-1 { count[top+1] -> count[top] on delete(item[gap]) do item[gap] := item[top], item[top] := #; }
  }
}
automaton Line(n) {
  registers place[1..n];
  initial waiting[0];
  for k in 1..n {
    waiting[k-1] -> waiting[k] on insert(?x) do place[1] := x, place[2..k] := place[1..k-1];
    waiting[k] -> waiting[k-1] on delete(place[k]) do place[k] := #;
  }
}";

const MAP: &str = "automaton Rows(n) {
  registers cell[1..n][0..1];
  initial ready;
  for row in 1..n {
    ready -> ready on bind(new cell[row][0], any cell[row][1]) when cell[row][0] == #;
    ready -> ready on rebind(cell[row][0], any cell[row][1]);
    ready -> ready on lookup(cell[row][0], cell[row][1]);
    ready -> ready on unbind(cell[row][0]) do cell[row][0..1] := #;
  }
}
// With `fault`, taking the last row out of a full table moves a key there without its value.
automaton Table(n, fault) {
  registers value[1..n], key[1..n];
  initial free[n];
  for low in 1..n {
    free[low] -> free[low-1] on bind(new key[low], any value[low]);
    free[low-1] -> free[low] on unbind(key[low]) do key[low] := #, value[low] := #;
    for row in low..n {
      free[low-1] -> free[low-1] on rebind(key[row], any value[row]);
      free[low-1] -> free[low-1] on lookup(key[row], value[row]);
    }
    for row in low+1..n {
      free[low-1] -> free[low] on unbind(key[row])
        do key[row] := key[low], value[row] := value[low + fault * (low == 1) * (row == n) * (n - 1)], key[low] := #, value[low] := #;
    }
  }
}";

const POOLS: &str = "automaton Desks(n) {
  registers seat[1..n][0..1];
  initial open;
  for s in 1..n {
    for room in 0..1 {
      open -> open on enter[room](any seat[s][room]) when seat[s][room] == #;
      open -> open on leave[room](seat[s][room]) do seat[s][room] := #;
    }
  }
}
automaton Benches(n, m) {
  registers front[1..n], back[1..m];
  initial used[0][0];
  for i in 0..n {
    for j in 0..m {
      if i < n { used[i][j] -> used[i+1][j] on enter[0](any front[i+1]); }
      if j < m { used[i][j] -> used[i][j+1] on enter[1](any back[j+1]); }
      for s in 1..i { used[i][j] -> used[i-1][j] on leave[0](front[s]) do front[s..i-1] := front[s+1..i], front[i] := #; }
      for s in 1..j { used[i][j] -> used[i][j-1] on leave[1](back[s]) do back[s..j-1] := back[s+1..j], back[j] := #; }
    }
  }
}";

const CALLS: &str = "// Layout 1 saves the last register first, and a return address. Layout 2 then fails to restore the first.
automaton Machine(n, layout) {
  registers reg[1..n];
  initial running with reg[1..n] = 'zero[1..n];
  for r in 1..n {
    running -> running on load('at[r], any reg[r]);
    running -> running on store('at[r], reg[r]);
  }
  if layout == 0 {
    running -> running on enter(_) push Saved(reg[1..n]);
    running -> running on leave pop Saved(any reg[1..n]);
  }
  if layout > 0 { running -> running on enter(?caller) push Linked(reg[n], caller, reg[1..n-1]); }
  if layout == 1 { running -> running on leave pop Linked(any reg[n], _, any reg[1..n-1]); }
  if layout == 2 { running -> running on leave pop Linked(any reg[n], _, _, any reg[2..n-1]); }
}";

const UNDO: &str = "automaton Journal(n) {
  registers field[1..n], ignored[1..n];
  initial editing with field[1..n] = 'blank[1..n];
  for f in 1..n {
    editing -> editing on type[f](any field[f]);
    editing -> editing on show[f](field[f]);
  }
  editing -> editing on mark(?label) push Mark(field[1..n], label);
  editing -> editing on undo(?label) pop Mark(any field[1..n], label);
  editing -> editing on keep(?label) pop Mark(any ignored[1..n], label);
}
// With `fault`, `keep` does not bring the older copy back.
automaton Shadowed(n, fault) {
  registers field[1..n], copy[1..n], newest, spill[0..n];
  initial editing with field[1..n] = 'blank[1..n], copy[1..n] = 'blank[1..n], newest = 'origin;
  for f in 1..n {
    editing -> editing on type[f](any field[f]);
    editing -> editing on show[f](field[f]);
  }
  editing -> editing on mark(any newest)
    do copy[1..n] := field[1..n], spill[1..n] := copy[1..n], spill[0] := newest push Older(spill[0..n]);
  editing -> editing on undo(newest) do field[1..n] := copy[1..n] pop Older(any newest, any copy[1..n]);
  if fault { editing -> editing on keep(newest) pop Older(any newest, any spill[1..n]); }
  if !fault { editing -> editing on keep(newest) pop Older(any newest, any copy[1..n]); }
}";

const SESSIONS: &str = "// A challenge is answered for a cookie, which can be renewed. With `fault`, one user's outlives the session.
automaton Implicit(n, fault) {
  registers secret[1..n], challenge[1..n], cookie[1..n], previous[1..n];
  initial serving;
  for u in 1..n {
    serving -> serving on hello[u](any secret[u], fresh challenge[u]) when challenge[u] == # && cookie[u] == #;
    serving -> serving on answer(challenge[u], secret[u], fresh cookie[u]) do challenge[u] := #, secret[u] := #;
    serving -> serving on visit(cookie[u]);
    serving -> serving on renew(cookie[u], fresh cookie[u]) do previous[u] := cookie[u];
    if fault && u == n / 2 { serving -> serving on stolen(previous[u]) do previous[u] := #; }
    if !fault || u != n / 2 { serving -> serving on stolen(previous[u]) do cookie[u] := #, previous[u] := #; }
  }
}
automaton Explicit(n) {
  registers row[1..n][0..4];
  initial serving;
  for u in 1..n {
    serving -> serving on hello[u](any row[u][1], fresh row[u][2]) when row[u][0] == # do row[u][0] := 'asked;
    serving -> serving on answer(row[u][2], row[u][1], fresh row[u][3]) when row[u][0] == 'asked do row[u][0] := 'known;
    serving -> serving on visit(row[u][3]) when row[u][0] == 'known || row[u][0] == 'renewed;
    serving -> serving on renew(row[u][3], fresh row[u][3]) when row[u][0] == 'known || row[u][0] == 'renewed
      do row[u][4] := row[u][3], row[u][0] := 'renewed;
    serving -> serving on stolen(row[u][4]) when row[u][0] == 'renewed do row[u][0] := #;
  }
}";

impl Everyday {
    pub const ALL: [Self; 8] = [
        Self::SetSimulation,
        Self::Map,
        Self::Bag,
        Self::QueueInBag,
        Self::TwoPools,
        Self::Calls,
        Self::Undo,
        Self::Sessions,
    ];

    /// `size` is 3 or more. Unless it `holds`, one side has a slot too few or a planted fault.
    pub fn model(self, size: usize, holds: bool) -> Model {
        let (n, fault) = (size, usize::from(!holds));
        let (automata, claim) = match self {
            Self::SetSimulation => (SLOTS, format!("Slots({n}, 1) <~ Array({}, 1)", n + 1 - 2 * fault)),
            Self::Map => (MAP, format!("Table({n}, {fault}) ~ Rows({n})")),
            Self::Bag => (SLOTS, format!("Slots({n}, 0) ~ Array({}, 0)", n - fault)),
            Self::QueueInBag => (SLOTS, format!("Line({n}) <= Slots({}, 0)", n - fault)),
            Self::TwoPools => (POOLS, format!("Desks({n}) ~ Benches({n}, {})", n - fault)),
            Self::Calls => (CALLS, format!("Machine({n}, 0) ~ Machine({n}, {})", 1 + fault)),
            Self::Undo => (UNDO, format!("Journal({n}) ~ Shadowed({n}, {fault})")),
            Self::Sessions => (SESSIONS, format!("Implicit({n}, {fault}) ~ Explicit({n})")),
        };
        Model { source: format!("{automata}\n\ncheck {claim};\n"), holds }
    }
}
