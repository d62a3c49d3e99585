//! What a page loads: local files and `data:` URLs. Nothing is fetched from a network.

use anyhow::{Result, anyhow, bail, ensure};
use blitz_traits::net::{Bytes, NetHandler, NetProvider, Request, Url};

pub(crate) struct LocalFiles;

impl NetProvider for LocalFiles {
    fn fetch(&self, _: usize, request: Request, handler: Box<dyn NetHandler>) {
        // A page waits for its style sheets, so one that is missing must be answered too.
        let bytes = read(&request.url).unwrap_or_else(|error| {
            eprintln!(
                "warning: {:.100} is left out: {error}",
                request.url.as_str()
            );
            Vec::new()
        });
        handler.bytes(request.url.into(), Bytes::from(bytes));
    }
}

fn read(url: &Url) -> Result<Vec<u8>> {
    match url.scheme() {
        "data" => Ok(data_url::DataUrl::process(url.as_str())?.decode_to_vec()?.0),
        "file" => {
            let path = url
                .to_file_path()
                .map_err(|()| anyhow!("not a local file"))?;
            // A pipe or a device might never end.
            ensure!(path.metadata()?.is_file(), "not a regular file");
            plyfold_files::read_file(path).map_err(|error| error.problem.into())
        }
        _ => bail!("nothing is fetched from a network"),
    }
}
