/// What is said to Slurm, against a stand-in for its commands. Checks/slurm.sh uses a real one.
module Ehd.Tests.Running.SlurmTests

open System
open System.IO
open Expecto
open Ehd
open Ehd.Sweeps
open Ehd.Tests.Language.Support

let private says (output: string) : Reply = { ExitCode = 0; Output = output; Errors = "" }
let private fails (errors: string) : Reply = { ExitCode = 1; Output = ""; Errors = errors }
let private tooLarge = fails "sbatch: error: Batch job submission failed: Invalid job array specification"

/// Queues 20%5 on a cluster that gives these replies in turn. Gives the outcome, and the commands that were run.
let private submit (options: string) (replies: Reply list) =
    let commands = ResizeArray<string list>()

    let run (program: string) (arguments: string list) =
        commands.Add(program :: arguments)
        replies[commands.Count - 1]

    try
        Ok(Sbatch.queue run (Sbatch.words options) { Tasks = 20; AtOnce = Some 5 } (FileInfo "job.sh")),
        List.ofSeq commands
    with :? StudyException as error ->
        Error error.Message, List.ofSeq commands

/// What a job's script prints, when its environment is empty.
let private runJob (folder: string) (command: string list) =
    if OperatingSystem.IsWindows() then
        skiptest "It needs sh."

    let script = Path.Combine(folder, "job.sh")
    File.WriteAllText(script, Slurm.jobScript folder folder command)
    let start = Diagnostics.ProcessStartInfo("sh", [ script; "task" ], RedirectStandardOutput = true)
    start.Environment.Clear()
    use shell = nonNull (Diagnostics.Process.Start start)
    List.ofArray (shell.StandardOutput.ReadToEnd().TrimEnd().Split '\n')

let private has (part: string) (text: string) = Expect.stringContains text part "the message"

[<Tests>]
let tests =
    testSequenced (
        testList
            "Slurm"
            [
                test "EHD_SLURM is a number of tasks, with or without a throttle" {
                    let read (text: string) = withVariable "EHD_SLURM" text Settings.slurmArray
                    Expect.equal (read "20") (Some { Tasks = 20; AtOnce = None }) "plain"
                    Expect.equal (read "20%5") (Some { Tasks = 20; AtOnce = Some 5 }) "throttled"

                    for bad in [ "0"; "20%"; "%5"; "20%0"; "1-20"; "2%2%2"; "99999999999" ] do
                        refuses $"EHD_SLURM = {bad} " (fun () -> read bad)
                }
                test "EHD_SBATCH is split as a shell splits it, and nothing is expanded" {
                    Expect.equal
                        (Sbatch.words """ -p  long --comment="a \"b\" \c" -C 'x&y z'  a\ b '' $HOME""")
                        [ "-p"; "long"; "--comment=a \"b\" \\c"; "-C"; "x&y z"; "a b"; ""; "$HOME" ]
                        "the words"

                    refuses "not closed" (fun () -> Sbatch.words "--comment=it's")
                    let random = Random 5

                    for _ in 1..200 do
                        let words = List.init 3 (fun _ -> String(random.GetItems("ab '\"\\$\t=".ToCharArray(), 6)))
                        Expect.equal (Sbatch.words (String.Join(' ', List.map Slurm.quote words))) words "quoted"
                }
                test "the collating job goes to the cluster that took the array" {
                    let outcome, commands = submit "-M east,west" [ says "Welcome\n41;west\n"; says "42;west\n" ]
                    let jobs = Expect.wantOk outcome "the outcome"
                    Expect.equal (jobs.Array.Text, jobs.Collation.Text) ("41;west", "42;west") "the ids"
                    Expect.containsAll commands[0] [ "--array=1-20%5"; "east,west"; "--open-mode=append" ] "the array"

                    Expect.containsAll
                        (List.skipWhile ((<>) "east,west") commands[1])
                        [ "--clusters=west"; "--dependency=afterany:41" ]
                        "after the user's options, so that they prevail"
                }
                test "an array that is too large is cut to the cluster's limit, or explained" {
                    for settings, most in [ "MaxArraySize  = 11", 10; "MaxArraySize = 1001\nX = max_array_tasks=8", 8 ] do
                        let check () =
                            let outcome, commands = submit "" [ tooLarge; says settings; says "1"; says "2" ]
                            Expect.equal (Expect.wantOk outcome "the outcome").Tasks most "the tasks"
                            Expect.contains commands[2] $"--array=1-{most}%%5" "the array"

                        standardError check |> has $"at most {most} tasks"

                    for settings in [ fails "no"; says "MaxArraySize = 0"; says "MaxArraySize = 1001" ] do
                        Expect.wantError (fst (submit "" [ tooLarge; settings ])) "the outcome" |> has "MaxArraySize"
                }
                test "sbatch's own message is passed on" {
                    let outcome, _ = submit "-p nowhere" [ fails "sbatch: error: invalid partition specified" ]
                    Expect.wantError outcome "the outcome" |> has "invalid partition specified"
                    let warned = { says "1" with Errors = "sbatch: your time is short" }
                    standardError (fun () -> submit "" [ warned; says "2" ] |> ignore) |> has "your time is short"
                    Expect.equal (Sbatch.installed "ehd-has-no-such-command" []).ExitCode 127 "a missing command"
                }
                test "if the second job is refused, the array is cancelled, or the message says that it is not" {
                    let refused = [ says "41;west"; fails "QOSMaxSubmitJobPerUserLimit" ]
                    let outcome, commands = submit "" (refused @ [ says "" ])
                    Expect.equal commands[2] [ "scancel"; "--clusters=west"; "41" ] "the command"
                    Expect.wantError outcome "the outcome" |> has "QOSMaxSubmitJobPerUserLimit\nThe array, job 41, was"
                    let outcome, _ = submit "" (refused @ [ fails "timed out" ])
                    Expect.wantError outcome "the outcome" |> has "job 41, is still queued"
                }
                test "options that would break the jobs are refused before anything is queued" {
                    for option in [ "--array=1-3"; "-a 3"; "--quiet"; "--wrap=ls" ] do
                        Expect.wantError (fst (submit option [])) option |> has "cannot hold"
                }
                test "a job's script passes awkward words on as they are" {
                    let words = [ "it's"; "$HOME"; "a  b"; "`date`; *"; "\"\\" ]
                    inFolder (fun folder -> Expect.equal (runJob folder ("printf" :: "%s\\n" :: words)) words "words")
                }
                test "a job has the user's settings where the site exports nothing" {
                    inFolder (fun folder ->
                        let job () = withVariable "EHD_SLURM" "3" (fun () -> runJob folder [ "env" ])
                        let variables = withVariable "EHD_STORE" "/it's $here" job

                        Expect.containsAll
                            variables
                            [ "EHD_STORE=/it's $here"; "DOTNET_SYSTEM_IO_DISABLEFILELOCKING=1" ]
                            "carried"

                        Expect.isFalse (List.contains "EHD_SLURM=3" variables) "a job would submit jobs")
                }
                test "a requeued task takes up its own claims again, and no other task does" {
                    inFolder (fun folder ->
                        let claims (task: string) =
                            withVariable "SLURM_ARRAY_TASK_ID" task (fun () -> Slurm.claim folder "a case")

                        Expect.equal (List.map claims [ "12"; "1"; "12"; "2" ]) [ true; false; true; false ] "claims")
                }
            ]
    )
