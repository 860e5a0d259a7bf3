//! Which requests the server will consider at all.

use std::net::IpAddr;

use http_body_util::{BodyExt, Limited};
use hyper::StatusCode;
use hyper::body::{Bytes, Incoming};
use hyper::header::{CONTENT_TYPE, HOST, HeaderMap, ORIGIN};
use hyper::http::uri::Authority;
use tokio::time::timeout;

use super::limits;

/// Why a request gets no answer, in words for the user.
pub(super) struct Refusal {
    pub(super) status: StatusCode,
    pub(super) message: String,
}

impl Refusal {
    pub(super) fn new(status: StatusCode, message: impl ToString) -> Refusal {
        Refusal { status, message: message.to_string() }
    }
}

/// A server on loopback is for this machine's user. But any site that the user visits can make the
/// browser send to it: under that site's `Origin`, or by a name of its own that it points here.
pub(super) fn refuse_foreigners(headers: &HeaderMap) -> Result<(), Refusal> {
    let host = headers.get(HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
    if !names_loopback(host) {
        return Err(Refusal::new(StatusCode::FORBIDDEN, "this server answers only to localhost"));
    }
    if headers.get(ORIGIN).is_some_and(|origin| origin != format!("http://{host}").as_str()) {
        return Err(Refusal::new(StatusCode::FORBIDDEN, "this server answers only its own page"));
    }
    Ok(())
}

/// The port may be any, since a tunnel can change it.
fn names_loopback(host: &str) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    let name = authority.host();
    let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
    name.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.is_loopback())
}

/// A form on another site cannot send JSON without the server's leave, which this one never gives.
pub(super) async fn read_json(request: hyper::Request<Incoming>) -> Result<Bytes, Refusal> {
    let content_type = request.headers().get(CONTENT_TYPE);
    if !content_type.is_some_and(|value| value.as_bytes().starts_with(b"application/json")) {
        return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, "a request must be application/json"));
    }
    let body = Limited::new(request.into_body(), limits::REQUEST_BYTES);
    match timeout(limits::ARRIVAL_TIME, body.collect()).await {
        Ok(Ok(body)) => Ok(body.to_bytes()),
        Ok(Err(_)) => {
            let message =
                format!("the explorer takes a program and an input of {} KiB each", limits::TEXT_BYTES >> 10);
            Err(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message))
        }
        Err(_) => Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, "the request took too long to arrive")),
    }
}
