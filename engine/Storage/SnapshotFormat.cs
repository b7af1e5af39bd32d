namespace Ehd.Engine;

/// <summary>
/// Snapshots in a checkpoint. Format 1 has one baseline and then snapshots in harmonics. In format 2 each snapshot has
/// its own baseline, since drops may break up, and says which discretisation it is in. Format 3 adds the box, a degree
/// for each drop, and the guess that the solves of a run's last state started from.
/// </summary>
internal static class SnapshotFormat
{
    public static void Write(BinaryWriter writer, Snapshot snapshot, bool isLast)
    {
        Baseline baseline = snapshot.Baseline;
        Mat3 turn = baseline.Frame.Rotation;
        Vec3[] vectors = [turn.X, turn.Y, turn.Z, baseline.Frame.Origin, baseline.Axis];

        // A wall is its normal.
        vectors = baseline.Frame.HasWall ? [.. vectors, Vec3.UnitZ] : vectors;
        Write(writer, [.. vectors.SelectMany(v => new[] { v.X, v.Y, v.Z })]);
        writer.Write(baseline.CaE);
        Write(writer, baseline.Volumes);
        Write(writer, baseline.Masses);
        Vec3 sides = baseline.Frame.Box.Sides;
        Array.ForEach([sides.X, sides.Y, sides.Z], writer.Write);
        writer.Write(snapshot.Time);
        writer.Write(snapshot.ErrorEstimate);
        writer.Write(baseline.Lineages?.Length ?? 0);
        Array.ForEach(baseline.Lineages ?? [], lineage =>
            Write(writer, Array.ConvertAll(lineage, number => (double)number))
        );
        Write(
            writer,
            snapshot.Event is RunEvent met
                ?
                [
                    (int)met.Kind,
                    met.Drop,
                    met.Position.X,
                    met.Position.Y,
                    met.Position.Z,
                    met.Radius,
                    met.BreakupTime,
                    met.VolumeAbove,
                    met.VolumeBelow,
                    met.ConeAngle,
                ]
                : []
        );
        writer.Write(snapshot.Form is MeridianForm);
        if (snapshot.Form is HarmonicForm form)
        {
            Write(writer, form, isLast ? form.Guess : null);
        }
        else
        {
            Write(writer, MeridianForm.Of(snapshot));
        }
    }

    public static Snapshot[] Read(BinaryReader reader, int count, int version)
    {
        Baseline? shared = version == 1 ? ReadBaseline(reader, version) : null;
        Snapshot[] snapshots = new Snapshot[count];
        for (int i = 0; i < count; i++)
        {
            Baseline baseline = shared ?? ReadBaseline(reader, version);
            (double time, double estimate) = (reader.ReadDouble(), reader.ReadDouble());
            int[][] lineages =
            [
                .. Enumerable
                    .Range(0, version > 1 ? reader.ReadInt32() : 0)
                    .Select(_ => Array.ConvertAll(ReadNumbers(reader), x => (int)x)),
            ];
            RunEvent? met = version > 1 ? ReadEvent(ReadNumbers(reader)) : null;
            Form form =
                version > 1 && reader.ReadBoolean() ? ReadMeridians(reader) : ReadHarmonics(reader, version, baseline);
            snapshots[i] = new Snapshot(
                lineages.Length > 0 ? baseline with { Lineages = lineages } : baseline,
                time,
                form,
                estimate
            )
            {
                Event = met,
            };
        }

        return snapshots;
    }

    public static void Write(BinaryWriter writer, double[] numbers)
    {
        writer.Write(numbers.Length);
        Array.ForEach(numbers, writer.Write);
    }

    public static double[] ReadNumbers(BinaryReader reader) =>
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadDouble())];

    private static void Write(BinaryWriter writer, HarmonicForm form, Solutions? guess)
    {
        State state = form.State;
        writer.Write(form.IsAxial);
        Write(writer, [.. form.Layout.Bases.Select(basis => (double)basis.Degree)]);
        Array.ForEach([state.Position, state.Concentration, state.Charge, form.Tension, form.Velocity], field =>
            Write(writer, field)
        );
        writer.Write(form.ExcessConduction);
        writer.Write(guess is not null);
        if (guess is not null)
        {
            Write(writer, guess.Electric);
            Write(writer, guess.Flow);
        }
    }

    private static void Write(BinaryWriter writer, MeridianForm form)
    {
        // A wall's parity is doubled.
        writer.Write((form.Mirror is { IsWall: true } ? 2 : 1) * (form.Mirror?.Parity ?? 0));
        writer.Write(form.Mirror?.Height ?? 0);
        writer.Write(form.Arcs.Length);
        foreach (Meridian arc in form.Arcs)
        {
            Array.ForEach([arc.Order, arc.Source, arc.Index, arc.Twin ?? -1], writer.Write);
            writer.Write(arc.IsHalf);
            writer.Write(arc.Top);
            writer.Write(arc.Centre);
            Write(writer, Array.ConvertAll(arc.Panels, panel => panel.Length));
            Profile[] fields =
            [
                arc.Angle,
                arc.Concentration,
                arc.Tension,
                arc.Charge,
                arc.NormalField,
                arc.NormalVelocity,
                arc.TangentialVelocity,
            ];
            Array.ForEach(fields, field => Write(writer, field.Values));
            Write(writer, arc.Stretching);
            writer.Write(arc.IsNewborn);
        }
    }

    private static RunEvent? ReadEvent(double[] numbers) =>
        numbers is [var kind, var drop, var x, var y, var z, var radius, var time, var above, var below, var angle]
            ? new RunEvent
            {
                Kind = (Status)kind,
                Drop = (int)drop,
                Position = new Vec3(x, y, z),
                Radius = radius,
                BreakupTime = time,
                VolumeAbove = above,
                VolumeBelow = below,
                ConeAngle = angle,
            }
            : null;

    private static Baseline ReadBaseline(BinaryReader reader, int version)
    {
        Vec3[] vectors = [.. ReadNumbers(reader).Chunk(3).Select(v => new Vec3(v[0], v[1], v[2]))];
        Frame frame = new(new Mat3(vectors[0], vectors[1], vectors[2]), vectors[3]) { HasWall = vectors.Length > 5 };
        Baseline baseline = new(frame, vectors[4], reader.ReadDouble(), ReadNumbers(reader), ReadNumbers(reader));
        Vec3 sides = version < 3 ? default : new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
        return baseline with { Frame = frame with { Box = new(sides) } };
    }

    private static HarmonicForm ReadHarmonics(BinaryReader reader, int version, Baseline baseline)
    {
        Layout layout =
            version < 3
                ? Layout.Uniform(Basis.Of(reader.ReadInt32(), reader.ReadInt32()), baseline.Volumes.Length)
                : ReadLayout(reader);
        State state = new(layout, ReadNumbers(reader), ReadNumbers(reader), ReadNumbers(reader));
        return new HarmonicForm(state, ReadNumbers(reader), ReadNumbers(reader), baseline.Frame.Box)
        {
            ExcessConduction = version < 3 ? double.NaN : reader.ReadDouble(),
            Guess = version >= 3 && reader.ReadBoolean() ? new(layout, ReadNumbers(reader), ReadNumbers(reader)) : null,
        };
    }

    private static Layout ReadLayout(BinaryReader reader)
    {
        bool isAxial = reader.ReadBoolean();
        return new(ReadNumbers(reader).Select(degree => Basis.Of((int)degree, isAxial)));
    }

    private static MeridianForm ReadMeridians(BinaryReader reader)
    {
        (int parity, double height) = (reader.ReadInt32(), reader.ReadDouble());
        Meridian[] arcs = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadArc(reader))];
        return new MeridianForm(
            arcs,
            parity == 0 ? null : new Mirror(height, Math.Sign(parity), Math.Abs(parity) == 2)
        );
    }

    private static Meridian ReadArc(BinaryReader reader)
    {
        Element element = Element.Of(reader.ReadInt32());
        (int source, int index, int twin) = (reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
        (bool isHalf, double top, double centre) = (reader.ReadBoolean(), reader.ReadDouble(), reader.ReadDouble());
        Panel[] panels = Array.ConvertAll(ReadNumbers(reader), length => new Panel(length));
        Profile AtNodes() => new(panels, element.Nodes, ReadNumbers(reader));
        return new Meridian(new Profile(panels, element.Knots, ReadNumbers(reader)), top, isHalf)
        {
            Source = source,
            Index = index,
            Twin = twin < 0 ? null : twin,
            Centre = centre,
            Concentration = AtNodes(),
            Tension = AtNodes(),
            Charge = AtNodes(),
            NormalField = AtNodes(),
            NormalVelocity = AtNodes(),
            TangentialVelocity = AtNodes(),
            Stretching = ReadNumbers(reader),
            IsNewborn = reader.ReadBoolean(),
        };
    }
}
