/// Plays a film in a page. Its pictures are whole SVG drawings, so the script only unpacks and swaps them.
module internal Ehd.Reports.Player

open System

let private opening = "<div class=\"player\">"

/// Whether a figure's HTML came from `html`, so that its page needs the style and the script.
let isPlayer (picture: string) : bool = picture.StartsWith(opening, StringComparison.Ordinal)

/// The still picture shows until the script has drawn the first shot, and always in print.
let style: string =
    """.player .moving { display: none; }
.player .controls { display: flex; align-items: center; gap: .8rem; max-width: 50rem; }
.player button { font: inherit; min-width: 5rem; padding: .2rem .6rem; }
.player input { flex: 1; min-width: 4rem; }
.player output { min-width: 8rem; font-variant-numeric: tabular-nums; }
@media screen { .player.ready .moving { display: block; } .player.ready .still { display: none; } }"""

/// Drives every player in a page. The slider's own keys step through the times.
let script: string =
    """async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), letter => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

for (const player of document.querySelectorAll(".player")) {
  const [screen, button, slider, clock, data] =
    [".screen", "button", "input", "output", "script"].map(part => player.querySelector(part));
  const shots = JSON.parse(data.textContent), last = shots.length - 1;
  // A run takes about 8 s, at 4 to 25 pictures a second.
  const pause = Math.min(250, Math.max(40, 8000 / shots.length));
  let playing = null;

  async function show() {
    const index = slider.valueAsNumber, [time, packed] = shots[index], svg = await unpack(packed);
    // The slider may have moved on while this picture was unpacked.
    if (index !== slider.valueAsNumber) return;
    screen.innerHTML = svg;
    clock.textContent = time;
    slider.setAttribute("aria-valuetext", time);
    screen.setAttribute("aria-label", "The drops at " + time);
    player.classList.add("ready");
  }

  function stop() {
    playing = null;
    button.textContent = "Play";
  }

  async function play() {
    const turn = playing = {};
    button.textContent = "Pause";
    if (slider.valueAsNumber === last) slider.value = 0;
    while (playing === turn) {
      const isLast = slider.valueAsNumber === last;
      await Promise.all([show(), isLast || new Promise(resume => setTimeout(resume, pause))]);
      if (playing !== turn) return;
      if (isLast) stop(); else slider.stepUp();
    }
  }

  const toggle = () => playing ? stop() : play();
  button.addEventListener("click", toggle);
  slider.addEventListener("input", () => { stop(); show(); });
  slider.addEventListener("keydown", event => {
    if (event.key === " ") { event.preventDefault(); toggle(); }
  });
  show();
}"""

/// A player with its still picture, or that alone if there is nothing to play.
let html (still: string) (film: Film) : string =
    // Only numbers and base64 go into the script element, so no user's text can end it.
    let shots = [ for shot in film.Shots -> $"[\"t = {Digits.short shot.Time}\",\"{shot.Packed}\"]" ]

    if shots.Length < 2 then
        still
    else
        String.concat
            "\n"
            [
                $"{opening}<div class=\"still\">{still}</div>"
                "<div class=\"moving\"><div class=\"screen\" role=\"img\"></div><div class=\"controls\">"
                "<button type=\"button\">Play</button>"
                $"<input type=\"range\" min=\"0\" max=\"{shots.Length - 1}\" value=\"0\" aria-label=\"Time\">"
                "<output aria-live=\"off\"></output></div>"
                if shots.Length < film.TimeCount then
                    $"<p class=\"parameters\">This plays {shots.Length} of the {film.TimeCount} times, to keep the page small.</p>"
                "</div><script type=\"application/json\">[" + String.concat ",\n" shots + "]</script></div>\n"
            ]
