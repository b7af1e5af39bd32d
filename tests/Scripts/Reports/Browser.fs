/// Drives a headless Chromium through its debugging protocol, on a file and with no network.
module internal Ehd.Tests.Browser

open System
open System.Diagnostics
open System.IO
open System.Net.WebSockets
open System.Text.Json
open System.Threading

let private program () =
    let folders = (Environment.GetEnvironmentVariable "PATH" |> string).Split Path.PathSeparator

    List.tryFind
        File.Exists
        [
            for name in [ "chromium"; "google-chrome" ] do
                for f in folders -> Path.Combine(f, name)
        ]

let private patience = TimeSpan.FromSeconds 60.0

let private waitFor (what: string) (holds: unit -> bool) =
    let clock = Stopwatch.StartNew()

    while not (holds ()) do
        if clock.Elapsed > patience then
            Expecto.Tests.failtest $"This never came: {what}"

        Thread.Sleep 20

type Page(socket: ClientWebSocket) =
    let events = ResizeArray<JsonElement>()
    let mutable calls = 0
    let mutable session: string | null = null

    let receive () =
        use timeout = new CancellationTokenSource(patience)
        use message = new MemoryStream()
        let buffer = Array.zeroCreate<byte> 65536
        let mutable isWhole = false

        while not isWhole do
            let part = socket.ReceiveAsync(ArraySegment buffer, timeout.Token).Result
            message.Write(buffer, 0, part.Count)
            isWhole <- part.EndOfMessage

        JsonDocument.Parse(ReadOnlyMemory(message.ToArray())).RootElement

    let rec answer () =
        let message = receive ()

        match message.TryGetProperty "result", message.TryGetProperty "error" with
        | (true, result), _ -> result
        | _, (true, error) -> failwith (error.GetRawText())
        | _ ->
            events.Add message
            answer ()

    member _.Call(name: string, arguments: obj) : JsonElement =
        calls <- calls + 1
        let request = {| id = calls; method = name; ``params`` = arguments; sessionId = session |}
        let options = JsonSerializerOptions(DefaultIgnoreCondition = Serialization.JsonIgnoreCondition.WhenWritingNull)
        let bytes = JsonSerializer.SerializeToUtf8Bytes(request, options)
        socket.SendAsync(ArraySegment bytes, WebSocketMessageType.Text, true, CancellationToken.None).Wait()
        answer ()

    member this.Attach() =
        let target = this.Call("Target.createTarget", {| url = "about:blank" |}).GetProperty("targetId").GetString()
        let attached = this.Call("Target.attachToTarget", {| targetId = target; flatten = true |})
        session <- attached.GetProperty("sessionId").GetString()
        [ "Runtime.enable"; "Network.enable" ] |> List.iter (fun name -> this.Call(name, obj ()) |> ignore)

    /// The value of a JavaScript expression, as text.
    member this.Read(expression: string) : string =
        let found = this.Call("Runtime.evaluate", {| expression = $"String({expression})" |}).GetProperty "result"

        match found.TryGetProperty "value" with
        | true, value -> string value
        | _ -> found.GetRawText()

    member this.Until(condition: string) = waitFor condition (fun () -> this.Read condition = "true")

    member this.Open(file: string) =
        this.Call("Page.navigate", {| url = Uri(file).AbsoluteUri |}) |> ignore
        this.Until "location.protocol == 'file:' && document.readyState == 'complete'"

    member this.Press(key: string, code: int) =
        for kind in [ "keyDown"; "keyUp" ] do
            let text = if key = "Enter" then "\r" else ""
            let event = {| ``type`` = kind; key = key; windowsVirtualKeyCode = code; text = text |}
            this.Call("Input.dispatchKeyEvent", event) |> ignore

    /// The parameters of the events of one kind so far.
    member _.Events(name: string) : JsonElement list =
        [
            for event in events do
                if event.GetProperty("method").GetString() = name then
                    event.GetProperty "params"
        ]

/// Gives a blank page to `work`, or skips the test if there is no browser.
let withPage (work: Page -> unit) : unit =
    let chromium = program () |> Option.defaultWith (fun () -> Expecto.Tests.skiptest "Chromium is not on the PATH.")
    let profile = Directory.CreateTempSubdirectory "ehd-browser"

    let arguments =
        [
            yield! [ "--headless"; "--disable-gpu"; "--disable-quic"; "--no-first-run"; "--disable-sync" ]
            yield! [ "--disable-background-networking"; "--disable-component-update"; "--remote-debugging-port=0" ]
            yield!
                [ "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1"; $"--user-data-dir={profile.FullName}" ]
            // It will not start as root with its sandbox.
            if Environment.IsPrivilegedProcess then
                "--no-sandbox"
        ]

    use browser = nonNull (Process.Start(ProcessStartInfo(chromium, arguments, RedirectStandardError = true)))
    let address = Tasks.TaskCompletionSource<string>()

    browser.ErrorDataReceived.Add(fun line ->
        match line.Data with
        | null -> address.TrySetResult "" |> ignore
        | text when text.Contains "ws://" -> address.TrySetResult(text.Substring(text.IndexOf "ws://")) |> ignore
        | _ -> ())

    browser.BeginErrorReadLine()

    try
        if not (address.Task.Wait patience) || address.Task.Result = "" then
            Expecto.Tests.failtest "Chromium did not start."

        use socket = new ClientWebSocket()
        socket.Options.Proxy <- null
        socket.ConnectAsync(Uri address.Task.Result, CancellationToken.None).Wait()
        let page = Page socket
        page.Attach()
        work page
    finally
        browser.Kill true
        browser.WaitForExit()
        profile.Delete true
