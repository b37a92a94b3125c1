// The page's WebSocket, kept within reach: Playwright's offline mode leaves an open one alone, and
// Streamlit shows itself as not running both before a request arrives and between two reruns.
{
  // From Streamlit's BackMsg.proto, ClientState.proto and ForwardMsg.proto.
  const [RERUN, BY_TIMER, STARTED, FINISHED, EARLY_FOR_RERUN] = [11, 6, 4, 6, 2];

  const fields = (bytes) => {
    const found = {};
    let at = 0;
    const number = () => (bytes[at] > 127 ? bytes[at++] - 128 + 128 * number() : bytes[at++]);
    while (at < bytes.length) {
      const [tag, value] = [number(), number()];
      found[tag >> 3] = tag & 2 ? bytes.subarray(at, (at += value)) : value;
    }
    return found;
  };

  window.WebSocket = class extends WebSocket {
    asked = true;
    drawing = false;

    constructor(...given) {
      super(...given);
      window.socket = this;
      this.addEventListener("message", ({ data }) => {
        const message = fields(new Uint8Array(data));
        if (STARTED in message) [this.asked, this.drawing] = [false, true];
        if (FINISHED in message) this.drawing = message[FINISHED] === EARLY_FOR_RERUN;
      });
      if (window.cut) this.close();
    }

    send(bytes) {
      const request = fields(bytes)[RERUN];
      if (request && !fields(request)[BY_TIMER]) this.asked = true; // a timer may get no answer
      super.send(bytes);
    }
  };
}
