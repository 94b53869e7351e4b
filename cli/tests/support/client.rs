//! A language client that talks to `rac lsp` over its standard input and output.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Two lines and a check that no budget settles: counters of 40 bits, which differ only when they overflow.
pub const HARD: &str = "\
automaton Counter(loud) { registers b[1..40]; initial c[1]; if loud { c[41] -> c[41] on overflow; }
  for i in 1..40 { c[i] -> c[1] on set(new b[i]) when b[i] == #; c[i] -> c[i + 1] on carry(b[i]) do b[i] := #; } }
check Counter(0) ~ Counter(1);
";

/// The state of each check in a `rac/checks` notification, such as `holds` or `stale holds`.
pub fn states(message: &Value) -> Vec<String> {
    let state = |check: &Value| {
        format!("{}{}", if check["stale"] == true { "stale " } else { "" }, check["state"].as_str().unwrap())
    };
    message["params"]["checks"].as_array().into_iter().flatten().map(state).collect()
}

pub struct Client {
    server: Child,
    stdin: Option<ChildStdin>,
    incoming: Receiver<Value>,
    /// Messages that arrived while a test waited for another.
    pub skipped: Vec<Value>,
    /// What the server offered.
    pub capabilities: Value,
    /// The answer to `workspace/configuration`.
    pub configuration: Value,
    requests: u64,
}

impl Client {
    /// Starts and initialises a server.
    pub fn start(options: &[&str]) -> Self {
        Self::initialize(options, json!({"capabilities": {}}))
    }

    pub fn initialize(options: &[&str], params: Value) -> Self {
        Self::connect(super::command().arg("lsp").args(options), params)
    }

    pub fn connect(command: &mut std::process::Command, params: Value) -> Self {
        let mut server = command.stderr(std::process::Stdio::inherit()).spawn().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut stdout)).try_for_each(|message| sender.send(message))
        });
        let mut client = Self {
            stdin: server.stdin.take(),
            server,
            incoming,
            skipped: Vec::new(),
            capabilities: Value::Null,
            configuration: Value::Null,
            requests: 0,
        };
        let response = client.request("initialize", params);
        client.capabilities = response["result"]["capabilities"].clone();
        assert_eq!(response["result"]["serverInfo"]["name"], "rac");
        client.notify("initialized", json!({}));
        client
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// The whole response, with its `result` or `error`.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        self.response(id)
    }

    /// The result of a request that must succeed.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.request(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    /// Sends a request and gives its id.
    pub fn begin(&mut self, method: &str, params: Value) -> u64 {
        self.requests += 1;
        self.send(json!({"jsonrpc": "2.0", "id": self.requests, "method": method, "params": params}));
        self.requests
    }

    pub fn response(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    /// Does not wait, since the effects may come before the response.
    pub fn execute(&mut self, command: &str, argument: Value) {
        self.begin("workspace/executeCommand", json!({"command": command, "arguments": [argument]}));
    }

    /// Replaces one range of a document.
    pub fn splice(&mut self, uri: &str, version: i32, range: Value, text: &str) {
        let changes = json!([{"range": range, "text": text}]);
        let document = json!({"uri": uri, "version": version});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
    }

    /// Waits until the checks of this version of `uri` are in these [`states`].
    pub fn checks(&mut self, uri: &str, version: i32, wanted: &[&str]) -> Vec<Value> {
        let message = self.wait_for(|message| {
            let params = &message["params"];
            let ours = message["method"] == "rac/checks" && params["uri"] == uri;
            ours && params["version"] == version && states(message) == wanted
        });
        message["params"]["checks"].as_array().unwrap().clone()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let document = json!({"uri": uri, "languageId": "ra", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn edit(&mut self, uri: &str, version: i32, text: &str) {
        let params =
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": text}]});
        self.notify("textDocument/didChange", params);
    }

    pub fn save(&mut self, uri: &str) {
        self.notify("textDocument/didSave", json!({"textDocument": {"uri": uri}}));
    }

    pub fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    /// Tells of a change on disk, as a file watcher does.
    pub fn report(&mut self, uri: &str) {
        self.notify("workspace/didChangeWatchedFiles", json!({"changes": [{"uri": uri, "type": 2}]}));
    }

    /// Waits until exactly `count` diagnostics are published for this version of `uri`.
    pub fn diagnostics(&mut self, uri: &str, version: Option<i32>, count: usize) -> Vec<Value> {
        let message = self.wait_for(|message| {
            let params = &message["params"];
            let published = params["diagnostics"].as_array().map(Vec::len);
            params["uri"] == uri && params["version"] == json!(version) && published == Some(count)
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.incoming.recv_timeout(PATIENCE).unwrap_or_else(|error| {
                let last: Vec<_> = self.skipped.iter().rev().take(6).rev().map(Value::to_string).collect();
                panic!("{error}, after\n{}", last.join("\n"))
            });
            if let (Some(id), Some(method)) = (message.get("id"), message["method"].as_str()) {
                let result = (method == "workspace/configuration").then_some([&self.configuration]);
                self.send(json!({"jsonrpc": "2.0", "id": id, "result": result}));
            }
            if wanted(&message) {
                return message;
            }
            self.skipped.push(message);
        }
    }

    pub fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub fn close_stdin(&mut self) {
        self.stdin = None;
    }

    /// Waits for the server to end by itself.
    pub fn exit_status(&mut self) -> Option<i32> {
        loop {
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(_) => {}
                Err(RecvTimeoutError::Disconnected) => return self.server.wait().unwrap().code(),
                Err(RecvTimeoutError::Timeout) => panic!("the server is still running"),
            }
        }
    }

    fn send(&mut self, message: Value) {
        self.send_body(message.to_string().as_bytes());
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_raw(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read(stdout: &mut BufReader<ChildStdout>) -> Option<Value> {
    let headers: Vec<String> =
        stdout.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let length = headers.iter().find_map(|header| header.strip_prefix("Content-Length: "))?;
    let mut body = vec![0; length.parse().unwrap()];
    stdout.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
