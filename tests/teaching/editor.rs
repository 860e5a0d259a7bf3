//! `polyc lsp`, as a process at the other end of an editor's pipes.

use std::io::{BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, json};

use crate::polyc;

struct Client {
    server: Child,
    to_server: ChildStdin,
    from_server: BufReader<ChildStdout>,
}

impl Client {
    fn start(options: &[&str]) -> Client {
        let mut command = polyc();
        command.arg("lsp").args(options).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = command.spawn().expect("polyc starts");
        let (to_server, from_server) = server.stdin.take().zip(server.stdout.take()).expect("both are pipes");
        let mut client = Client { server, to_server, from_server: BufReader::new(from_server) };
        let offered =
            client.ask("initialize", json!({ "capabilities": {} }))["result"]["capabilities"].take();
        assert_eq!(
            offered,
            json!({ "textDocumentSync": 1, "hoverProvider": true, "definitionProvider": true })
        );
        client.tell("initialized", json!({}));
        client
    }

    fn tell(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params))
            .write(&mut self.to_server)
            .expect("the server listens");
    }

    /// Sends text that `serde_json` would refuse to write.
    fn send_raw(&mut self, body: &str) {
        write!(self.to_server, "Content-Length: {}\r\n\r\n{body}", body.len()).expect("the server listens");
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        let request = Request::new(1.into(), method.into(), params);
        Message::from(request).write(&mut self.to_server).expect("the server listens");
        self.hear()
    }

    fn hear(&mut self) -> Value {
        json!(Message::read(&mut self.from_server).expect("a well-formed message"))
    }

    fn open(&mut self, uri: &str, language: &str, text: &str) -> Value {
        let document = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
        self.hear()["params"]["diagnostics"].take()
    }

    fn ask_at(&mut self, method: &str, uri: &str, line: u32, character: u32) -> Value {
        let place =
            json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": character } });
        self.ask(method, place)["result"].take()
    }

    fn exit(mut self) -> Option<i32> {
        self.tell("exit", Value::Null);
        self.server.wait().expect("the server ends").code()
    }

    fn shut_down(mut self) {
        self.ask("shutdown", Value::Null);
        assert_eq!(self.exit(), Some(0));
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn diagnostics_follow_the_text_as_it_changes() {
    let (mut client, uri) = (Client::start(&[]), "file:///my%20work/a.decaf");
    let found = client.open(uri, "plaintext", "int total;\r\nvoid main() { /* 🙂 */ totl = 1; }");
    assert_eq!((&found[0]["code"], &found[0]["severity"]), (&json!("E0301"), &json!(1)));
    assert_eq!(found[0]["range"], range(1, 23, 27));
    assert!(found[0]["message"].as_str().unwrap().ends_with("help: did you mean `total`?"));

    let changes = json!([{ "text": "void main() { int idle; }" }]);
    client.tell(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": uri, "version": 2 }, "contentChanges": changes }),
    );
    let published = client.hear()["params"].take();
    assert_eq!((&published["version"], &published["diagnostics"][0]["severity"]), (&json!(2), &json!(2)));

    client.tell("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(client.hear()["params"]["diagnostics"], json!([]));
    client.shut_down();
}

#[test]
fn hover_and_definition_work_in_every_dialect() {
    let programs = [
        ("mini", "int_array n; fun main() int { return\nn[0]; }", "n: int_array", 10),
        ("minic", "var n : float = 1.0; var m : float =\nn;", "n: float", 4),
        ("fdmj", "public int main() { int[] n = {}; return length(\nn); }", "n: int[]", 26),
        ("slp", "public int main() { n = 1; putint(\nn); }", "n: int", 20),
        ("decaf", "/* 🙂 */ string n; void main() { Print(\nn); }", "n: string", 16),
        (
            "psu",
            "class A { boolean n; boolean m =\nn; } class M { public static void main(String[] a) {} }",
            "A.n: boolean",
            18,
        ),
    ];
    let mut client = Client::start(&["-X", "arrays"]);
    for (language, text, description, column) in programs {
        let uri = format!("untitled:{language}");
        assert_eq!(client.open(&uri, language, text), json!([]), "{language}");
        assert_eq!(client.ask_at("textDocument/hover", &uri, 1, 0)["contents"]["value"], description);
        let definition = client.ask_at("textDocument/definition", &uri, 1, 0);
        assert_eq!(definition, json!({ "uri": uri, "range": range(0, column, column + 1) }));
        assert_eq!(client.ask_at("textDocument/hover", &uri, u32::MAX, u32::MAX), Value::Null);
    }
    client.shut_down();
}

#[test]
fn the_server_outlives_what_it_cannot_serve() {
    let mut client = Client::start(&[]);
    client.tell("textDocument/didOpen", json!({ "nonsense": true }));
    assert_eq!(
        client.ask("textDocument/rename", json!({}))["error"]["code"],
        ErrorCode::MethodNotFound as i32
    );
    assert_eq!(client.ask("textDocument/hover", json!({}))["error"]["code"], ErrorCode::InvalidParams as i32);
    assert_eq!(client.ask_at("textDocument/hover", "file:///never-opened.mini", 0, 0), Value::Null);
    assert_eq!(client.exit(), Some(2));
}

#[test]
fn a_uri_need_not_be_escaped() {
    let mut client = Client::start(&[]);
    for uri in
        ["file:///hw[2]/a.decaf", "file:///作业 一/a.decaf", "file:///c#/a.decaf", "git:/a.decaf?ref=1"]
    {
        let found = client.open(uri, "plaintext", "int n; bool n; void main() { }");
        assert_eq!(
            found[0]["relatedInformation"][0]["location"],
            json!({ "uri": uri, "range": range(0, 4, 5) })
        );
        assert_eq!(client.ask_at("textDocument/definition", uri, 0, 4)["uri"], uri);
    }
    client.shut_down();
}

#[test]
fn a_lone_surrogate_is_one_column_and_a_malformed_message_is_skipped() {
    let mut client = Client::start(&[]);
    client.send_raw("{ not JSON");
    let document =
        r#"{"uri": "a:b", "languageId": "decaf", "version": 1, "text": "void main() { /*\ud83d*/ x; }"}"#;
    client.send_raw(&format!(
        r#"{{"method": "textDocument/didOpen", "params": {{"textDocument": {document}}}}}"#
    ));
    assert_eq!(client.hear()["params"]["diagnostics"][0]["range"], range(0, 20, 21));
    client.shut_down();
}

#[test]
fn a_byte_order_mark_is_a_column_of_the_first_line() {
    let mut client = Client::start(&[]);
    let found = client.open("a:b", "decaf", "\u{feff}int n; void main() { x;\ny; }");
    assert_eq!([&found[0]["range"], &found[1]["range"]], [&range(0, 22, 23), &range(1, 0, 1)]);
    assert_eq!(client.ask_at("textDocument/hover", "a:b", 0, 6)["range"], range(0, 5, 6));
    assert_eq!(client.ask_at("textDocument/hover", "a:b", 0, 4), Value::Null);
    client.shut_down();
}

#[test]
fn a_request_after_a_shutdown_is_invalid() {
    let mut client = Client::start(&[]);
    client.ask("shutdown", Value::Null);
    client.tell("textDocument/didClose", json!({ "textDocument": { "uri": "a:b" } }));
    assert_eq!(
        client.ask("textDocument/hover", json!({}))["error"]["code"],
        ErrorCode::InvalidRequest as i32
    );
    assert_eq!(client.exit(), Some(0));
}
