//! Systems whose products grow exponentially with one number.

use super::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Design {
    /// One-place buffers in a row, against a queue.
    Chain,
    /// Copies of a buffer, against a bag.
    Heap,
    /// Copies of a client that take turns with a secret ticket.
    Clients,
    /// Milner's scheduler, against the order of its starts.
    Scheduler,
    /// The alternating bit protocol over a row of lossy links, against one buffer.
    Protocol,
    /// Dining philosophers, of whom one is left-handed.
    Table,
}

const BUFFER: &str =
    "automaton Buffer { registers x; initial free; free -> used on put(any x); used -> free on get(x); }\n";

const CHAIN: &str = "
system Row {
  for i in 1..N { part stage[i] = Buffer rename put as pipe[i], get as pipe[i+1]; }
  hide pipe[2..N];
  rename pipe[1] as put, pipe[N+1] as get;
}
automaton Queue(n) {
  registers x[1..n];
  initial has[0];
  for k in 1..n {
    has[k-1] -> has[k] on put(any x[k]);
    has[k] -> has[k-1] on get(x[1]) do x[1..k-1] := x[2..k];
  }
}
check Row ~~ Queue(N + FAULT);";

const HEAP: &str = "
system Shelf { part place = N of Buffer; }
automaton Slots(n) {
  registers x[1..n];
  initial q;
  for i in 1..n { q -> q on put(any x[i]) when x[i] == #; q -> q on get(x[i]) do x[i] := #; }
}
check Shelf ~ Slots(N + FAULT);";

const CLIENTS: &str = "
automaton User {
  registers ticket;
  initial away;
  away -> admitted on grant(any ticket);
  admitted -> inside on begin;
  inside -> done on end;
  done -> away on release(ticket);
}
automaton Warden {
  registers ticket;
  initial open;
  open -> shut on grant(fresh ticket);
  shut -> open on release(ticket);
  if FAULT { shut -> shut on grant(fresh ticket); }
}
system Office { part user = N of User; part warden = Warden; hide grant, release; }
automaton Alone { initial out; out -> in on begin; in -> out on end; }
check Office ~~ Alone;";

const SCHEDULER: &str = "
automaton Station(first) {
  if first { initial holding; } else { initial idle; }
  idle -> holding on take;
  holding -> both on start;
  both -> working on give;
  both -> giving on stop;
  working -> idle on stop;
  giving -> idle on give;
}
system Ring {
  for i in 1..N {
    part station[i] = Station(i == 1 || (FAULT && i == N))
      rename take as token[i], give as token[i % N + 1], start as start[i], stop as stop[i];
  }
  hide token[1..N], stop[1..N];
}
automaton Rota { initial turn[1]; for i in 1..N { turn[i] -> turn[i % N + 1] on start[i]; } }
check Ring ~~ Rota;";

const PROTOCOL: &str = "
automaton Source {
  registers x;
  initial idle[0];
  for b in 0..1 {
    idle[b] -> busy[b] on put(any x);
    busy[b] -> busy[b] on data[0][b](x);
    busy[b] -> idle[(b + 1 - FAULT) % 2] on reply[1][b];
    busy[b] -> busy[b] on reply[1][1-b];
  }
}
automaton Link(i) {
  registers x;
  initial clear;
  for b in 0..1 { clear -> on[b] on data[i-1][b](any x); on[b] -> clear on data[i][b](x); on[b] -> clear; }
}
automaton Return {
  initial clear;
  for b in 0..1 { clear -> on[b] on reply[0][b]; on[b] -> clear on reply[1][b]; on[b] -> clear; }
}
automaton Sink {
  registers x;
  initial wants[0];
  for b in 0..1 {
    wants[b] -> has[b] on data[N][b](any x);
    has[b] -> wants[1-b] on get(x);
    wants[b] -> wants[b] on data[N][1-b](_);
    wants[b] -> wants[b] on reply[0][1-b];
  }
}
system Line {
  part source = Source;
  for i in 1..N { part link[i] = Link(i); }
  part sink = Sink;
  part return = Return;
  hide data[0..N][0..1], reply[0..1][0..1];
}
check Line ~~ Buffer;";

const TABLE: &str = "
automaton Guest(me, first, second) {
  initial thinks;
  thinks -> reaches on lift[first][me];
  reaches -> sits on lift[second][me];
  sits -> rests on eat[me];
  rests -> rises on lay[first][me];
  rises -> thinks on lay[second][me];
}
automaton Stick(me) {
  initial down;
  for side in 0..1 { down -> up on lift[me][(me - side) % N]; up -> down on lay[me][(me - side) % N]; }
}
system Dinner {
  for i in 0..N-1 {
    part stick[i] = Stick(i);
    if i == 0 && !FAULT { part guest[i] = Guest(i, 1, 0); } else { part guest[i] = Guest(i, i, (i + 1) % N); }
  }
}
check Dinner is deadlock_free;";

impl Design {
    /// `size` is 2 or more.
    pub fn model(self, size: usize, holds: bool) -> Model {
        let text = match self {
            Design::Chain => CHAIN,
            Design::Heap => HEAP,
            Design::Clients => CLIENTS,
            Design::Scheduler => SCHEDULER,
            Design::Protocol => PROTOCOL,
            Design::Table => TABLE,
        };
        Model {
            source: format!("const N = {size};\nconst FAULT = {};\n{BUFFER}{text}\n", u8::from(!holds)),
            holds,
        }
    }
}
