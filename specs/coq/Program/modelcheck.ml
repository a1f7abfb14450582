(* Checks .nset files with the kernel that the theorems are about. This file only reads and prints:
   every decision is made in kernel.ml, which Coq extracts. *)

module K = Kernel

let usage = {|usage: modelcheck (--hyp N | --mis L,N) [--complete] [--mpfr] FILE...
example: modelcheck --hyp 10 --complete hyp/10/hyp10.nset
The files are shards of one set. A .cert beside one strengthens its radii: only the records are read.
exit status: 0 proved, 1 rejected, 2 could not run|}

exception Rejected of string

let reject format = Printf.ksprintf (fun cause -> raise (Rejected cause)) format

(* The rule of specs/kernel.md that is broken. *)
let rule : K.failure -> string = function
  | Failure_Radii -> "radii"
  | Failure_Escapes | Failure_Location -> "location"
  | Failure_Basin -> "basin"
  | Failure_ExactType _ -> "exact type"
  | Failure_OtherSet | Failure_WeakClaim | Failure_Order _ | Failure_Separation _
  | Failure_Conjugate | Failure_Crowded -> "distinct"
  | Failure_Overlap _ -> "join"
  | Failure_Summary -> "attested"
  | Failure_Count _ -> "complete"
  | Failure_Limits -> "single"
  | Failure_Rectangle -> "contour"
  | Failure_Gap -> "turns"
  | Failure_Outside -> "inside"
  | Failure_Repeated -> "missing"
  | Failure_Header | Failure_CutShort | Failure_Surplus -> "file"

let proved subject = function
  | K.Ok verdict -> verdict
  | K.Err failure -> reject "%s: not proved of %s" (rule failure) subject

let contents path =
  if (Unix.stat path).st_kind <> S_REG then raise (Sys_error (path ^ ": is not a regular file"));
  let file = open_in_bin path in
  Fun.protect ~finally:(fun () -> close_in file) (fun () ->
    really_input_string file (in_channel_length file))

(* The separation claimed, and the points. *)
let read_nset path =
  let data = contents path in
  let size = String.length data in
  let demand holds field = if not holds then reject "format: wrong %s in %s" field path in
  demand (size >= 60 && (size - 60) mod 32 = 0) "length";
  let integer at bytes = Z.of_bits (String.sub data at bytes) in
  let is at bytes n = Z.equal (integer at bytes) (Z.of_int n) in
  let total = (size - 60) / 32 and separation = integer 36 8 in
  demand (String.sub data 0 8 = "nset v01" && is 16 4 60) "header";
  demand (is 8 8 size && is 20 8 total) "length";
  demand (Digest.string (String.sub data 0 44 ^ String.sub data 60 (size - 60)) = String.sub data 44 16)
    "checksum";
  let points = List.init total (fun i ->
    { K.point're = integer (60 + 32 * i) 16; point'im = integer (76 + 32 * i) 16 }) in
  let on_axis point = Z.leq point.K.point'im (Z.shift_right separation 1) in
  demand (is 28 8 (List.length (List.filter on_axis points))) "count of real points";
  (separation, points)

(* Each point with its radii: the defaults, or its record's where those are stronger. *)
let with_radii set path points =
  let default = K.set_default_radii set and cert = Filename.remove_extension path ^ ".cert" in
  if not (Sys.file_exists cert) then List.map (fun point -> (point, default)) points
  else begin
    let data = contents cert in
    if String.length data <> 104 + 4 * List.length points then
      reject "certificate: %s has not one record for each point" cert;
    let radius at =
      let bits = Char.code data.[at] in
      if bits > 126 then reject "format: byte %d of %s is over 126" at cert;
      Z.shift_left Z.one (126 - bits) in
    points |> List.mapi (fun i point ->
      let record = { K.radii'location = radius (104 + 4 * i); radii'basin = radius (105 + 4 * i) } in
      (point, K.radii_strongest record default))
  end

let verdict arithmetic set complete paths =
  let shard path =
    let separation, points = read_nset path in
    proved path (K.check arithmetic (fun _ -> Z.zero) set separation (with_radii set path points)) in
  let whole = proved "the files together" (K.shard_join set (List.map shard paths)) in
  if complete then ignore (proved "the files together" (K.shard_complete whole));
  let l = Z.to_int set.set'preperiod and n = Z.to_int set.set'period in
  Printf.sprintf "%s %s: %s of %s roots" (if complete then "COMPLETE" else "PARTIAL")
    (if l = 0 then Printf.sprintf "Hyp(%d)" n else Printf.sprintf "Mis(%d,%d)" l n)
    (Z.to_string (K.summary_roots whole.shard'summary)) (Z.to_string (K.set_count set))

let parse_set option numbers =
  let number text =
    if text = "" || not (String.for_all (fun c -> '0' <= c && c <= '9') text) then raise Exit;
    Z.of_string text in
  match option, List.map number (String.split_on_char ',' numbers) with
  | "--hyp", [n] -> K.set_hyp n
  | "--mis", [l; n] -> K.set_mis l n
  | _ | exception Exit -> K.Err ()

let rec run arithmetic set complete paths = function
  | ("--hyp" | "--mis" as option) :: numbers :: rest when set = None ->
    (match parse_set option numbers with
     | K.Ok set -> run arithmetic (Some set) complete paths rest
     | K.Err () -> failwith "a set has L >= 2, N >= 1 and an order of at most 64")
  | "--complete" :: rest -> run arithmetic set true paths rest
  | "--mpfr" :: rest -> run K.Arithmetic_Mpfr set complete paths rest
  | "--help" :: _ -> usage
  | word :: _ when String.starts_with ~prefix:"-" word -> failwith ("unexpected " ^ word ^ "\n" ^ usage)
  | path :: rest -> run arithmetic set complete (path :: paths) rest
  | [] ->
    match set with
    | Some set when paths <> [] -> verdict arithmetic set complete (List.rev paths)
    | _ -> failwith ("expected a set and a file\n" ^ usage)

let () =
  let give_up cause = prerr_endline ("modelcheck: " ^ cause); exit 2 in
  match run K.Arithmetic_Fixed None false [] (List.tl (Array.to_list Sys.argv)) with
  | line -> print_endline line
  | exception Rejected cause -> print_endline ("REJECTED " ^ cause); exit 1
  | exception (Failure cause | Sys_error cause) -> give_up cause
  | exception Unix.Unix_error (error, _, path) -> give_up (path ^ ": " ^ Unix.error_message error)
  | exception (Stack_overflow | Out_of_memory) -> give_up "the files are too large for this program"
