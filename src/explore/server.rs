//! The HTTP server. It has two addresses: `/` is the page, and `/ask` takes the page's requests.

use std::convert::Infallible;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use http_body_util::Full;
use hyper::body::{Bytes, Incoming};
use hyper::header::{CACHE_CONTROL, CONTENT_TYPE, HeaderValue, X_CONTENT_TYPE_OPTIONS};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use serde_json::json;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

use super::admission::{self, Refusal};
use super::request::Request;
use super::supervisor::Supervisor;
use super::{Program, limits, page};
use crate::commands::this_executable;
use crate::files;

/// A fixed port keeps a user's links good from one day to the next.
const USUAL_PORT: u16 = 8431;
const PAUSE_AFTER_A_FAILED_ACCEPT: Duration = Duration::from_millis(50);
const JSON: &str = "application/json";

struct Server {
    page: Bytes,
    supervisor: Supervisor,
    is_on_loopback: bool,
}

/// Serves until the process is killed.
pub(crate) fn serve(program: &Program, address: Option<SocketAddr>) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(async {
        let listener = listen(address).await?;
        let address = listener.local_addr()?;
        let server = Server {
            page: page::live_page(program).into(),
            supervisor: Supervisor::new(this_executable()?),
            is_on_loopback: address.ip().to_canonical().is_loopback(),
        };
        files::print(format!("Open http://{address}/ in a browser. Ctrl+C stops the server.\n"))?;
        accept_for_ever(listener, Arc::new(server)).await
    })
}

async fn listen(address: Option<SocketAddr>) -> Result<TcpListener> {
    const ANY_FREE_PORT: u16 = 0;
    if let Some(address) = address {
        return TcpListener::bind(address).await.with_context(|| format!("cannot listen on {address}"));
    }
    match TcpListener::bind((Ipv4Addr::LOCALHOST, USUAL_PORT)).await {
        Ok(listener) => Ok(listener),
        Err(_) => {
            TcpListener::bind((Ipv4Addr::LOCALHOST, ANY_FREE_PORT)).await.context("cannot listen on loopback")
        }
    }
}

async fn accept_for_ever(listener: TcpListener, server: Arc<Server>) -> Result<()> {
    let connections = Arc::new(Semaphore::new(limits::CONNECTIONS));
    loop {
        let place = connections.clone().acquire_owned().await?;
        // This fails when the machine is out of descriptors, which passes as connections end.
        let Ok((stream, _)) = listener.accept().await else {
            sleep(PAUSE_AFTER_A_FAILED_ACCEPT).await;
            continue;
        };
        let server = server.clone();
        tokio::spawn(async move {
            _ = timeout(limits::CONNECTION_TIME, server.attend(stream)).await;
            drop(place);
        });
    }
}

impl Server {
    /// A connection carries one request, so that an idle browser holds none.
    async fn attend(&self, stream: TcpStream) -> hyper::Result<()> {
        _ = stream.set_nodelay(true);
        let service = service_fn(|request| async {
            let response = self.route(request).await.unwrap_or_else(|refusal| {
                respond(refusal.status, JSON, json!({ "refusal": refusal.message }).to_string())
            });
            Ok::<_, Infallible>(response)
        });
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(limits::ARRIVAL_TIME).keep_alive(false);
        http.serve_connection(TokioIo::new(stream), service).await
    }

    async fn route(&self, request: hyper::Request<Incoming>) -> Result<Response<Full<Bytes>>, Refusal> {
        if self.is_on_loopback {
            admission::refuse_foreigners(request.headers())?;
        }
        match (request.method(), request.uri().path()) {
            (&Method::GET | &Method::HEAD, "/") => {
                Ok(respond(StatusCode::OK, "text/html; charset=utf-8", self.page.clone()))
            }
            (&Method::POST, "/ask") => Ok(respond(StatusCode::OK, JSON, self.ask(request).await?)),
            _ => Err(Refusal::new(StatusCode::NOT_FOUND, "there is nothing here but the page at /")),
        }
    }

    async fn ask(&self, request: hyper::Request<Incoming>) -> Result<Vec<u8>, Refusal> {
        let json = admission::read_json(request).await?;
        let request: Request =
            serde_json::from_slice(&json).map_err(|error| Refusal::new(StatusCode::BAD_REQUEST, error))?;
        request.validate().map_err(|error| Refusal::new(StatusCode::BAD_REQUEST, error))?;
        self.supervisor.answer(&request, &json).await
    }
}

fn respond(status: StatusCode, content_type: &'static str, body: impl Into<Bytes>) -> Response<Full<Bytes>> {
    let mut response = Response::new(Full::new(body.into()));
    *response.status_mut() = status;
    for (name, value) in
        [(CONTENT_TYPE, content_type), (CACHE_CONTROL, "no-store"), (X_CONTENT_TYPE_OPTIONS, "nosniff")]
    {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
