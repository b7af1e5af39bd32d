using MathNet.Numerics.RootFinding;

namespace Ehd.Engine;

/// <summary>The drops of an axisymmetric case at time 0, on panels.</summary>
internal static class InitialMeridians
{
    private const double Rounding = 1e-13;

    /// <summary>The drops on given panels, or on the coarsest that follow their shapes.</summary>
    public static MeridianForm Of(Setting setting, Panel[][]? panels, int order)
    {
        Problem problem = setting.Problem;
        GivenShape[] shapes = [.. problem.Drops.Select(drop => new GivenShape(drop, setting.Frame.Rotation))];
        for (int drop = 0; drop < shapes.Length && problem.Floor.IsPresent; drop++)
        {
            problem.Floor.RequireAbove(drop, shapes[drop].Lowest);
        }

        (Mirror? mirror, int[] twins) = Symmetry(problem, shapes);
        int[] solved =
        [
            .. Enumerable
                .Range(0, shapes.Length)
                .Where(i => mirror is null || twins[i] == i || shapes[i].Top > shapes[twins[i]].Top),
        ];
        Element element = Element.Of(order);
        Meridian Arc(int drop, int index)
        {
            GivenShape shape = shapes[drop];
            bool isHalf = mirror is not null && twins[drop] == drop;
            Panel[] layout = panels?[index] ?? shape.Panels(isHalf, element);
            Profile angle = Profile.Of(layout, element.Knots, shape.Angle);
            (angle.Values[0], angle.Values[^1]) = (0, isHalf ? Math.PI / 2 : Math.PI);
            return new Meridian(angle, shape.Top, isHalf)
            {
                Source = drop,
                IsNewborn = true,
                Index = drop,
                Twin = mirror is null || isHalf ? null : twins[drop],
                Centre = isHalf ? mirror!.Height : shape.Centre,
                Concentration = Profile.Of(layout, element.Nodes, shape.Concentration),
                Charge = Profile.Of(layout, element.Nodes, _ => 0),
            };
        }

        return Transfer.Mended(problem, new MeridianForm([.. solved.Select(Arc)], mirror ?? Mirror.Of(problem.Floor)));
    }

    // The plane in which the field, the flow and the drops are all mirrored, and each drop's image.
    private static (Mirror? Mirror, int[] Twins) Symmetry(Problem problem, GivenShape[] shapes)
    {
        AppliedField field = problem.Field;
        double middle = shapes.Average(shape => shape.Centre),
            slack = 1e3 * Rounding * (1 + shapes.Max(shape => Math.Abs(shape.Top)));
        bool fits =
            Math.Abs(field.Uniform + 2 * field.Quadrupole * middle) <= slack * Math.Abs(field.Quadrupole)
            || field.Quadrupole == 0;
        fits &= problem.FlowGradient == default || Math.Abs(middle) <= slack;
        fits &= !problem.Buoyancy.Acts && !problem.Floor.IsPresent;
        int[] twins = Array.ConvertAll(shapes, shape =>
            Array.FindIndex(shapes, other => shape.IsImageOf(other, middle, slack))
        );
        return (fits && twins.Min() >= 0 ? new Mirror(middle, field.Quadrupole == 0 ? -1 : 1) : null, twins);
    }

    /// <summary>A user's shape as ρ and z of the polar angle, in polynomial pieces that hold it to rounding.</summary>
    private sealed class GivenShape
    {
        private const int MostPieces = 200;

        private static readonly NodeSet Points = NodeSet.Lobatto(17);

        private readonly Drop drop;
        private readonly Mat3 turn;
        private readonly Profile radial,
            axial,
            distance;

        public GivenShape(Drop drop, Mat3 turn)
        {
            (this.drop, this.turn) = (drop, turn);
            Panel[] pieces = [new(Math.PI / 2), new(Math.PI / 2)];
            while (true)
            {
                Profile radius = Profile.Of(pieces, Points, angle => Point(angle).Across(Vec3.UnitZ).Length),
                    height = Profile.Of(pieces, Points, angle => Point(angle).Z);
                (radial, axial) = (radius.Slope(), height.Slope());
                Profile speed = new(pieces, Points, [.. radial.Values.Zip(axial.Values, double.Hypot)]);

                // Users' formulas often lose half their digits near a pole, so a short piece may be less exact.
                double size = Vectors.MaxAbs([.. radius.Values, .. height.Values]);
                bool IsRough(int k) => speed.Tail(k) > 300 * Rounding * size && pieces[k].Length > 1e-3;
                Panel[] finer = [.. pieces.SelectMany((piece, k) => IsRough(k) ? piece.Halves() : [piece])];
                if (finer.Length == pieces.Length || finer.Length > MostPieces)
                {
                    distance = speed.Running();
                    Tracked slices = (Tracked)radius.Values * radius.Values * axial.Values;
                    double Total(Tracked values) => new Profile(pieces, Points, values.Values).Running().Values[^1];
                    (Top, Centre) = (
                        drop.Center.Z + height.Values[0],
                        drop.Center.Z + Total(slices * height.Values) / Total(slices)
                    );
                    return;
                }

                pieces = finer;
            }
        }

        public double Top { get; }

        public double Centre { get; }

        public double Lowest =>
            Top + Search.Least(axial.Panels.Length, axial.Running().At).Value;

        private double Length => distance.Values[^1];

        /// <summary>θ at an arc length, from −π/2 to 3π/2.</summary>
        public double Angle(double length) =>
            PlaceAt(length) is double place ? Math.PI / 2 + Math.Atan2(-radial.At(place), -axial.At(place)) : 0;

        public double Concentration(double length)
        {
            Vec3 point = turn * Point(Profile.LengthAt(distance.Panels, PlaceAt(length))) / drop.Radius;
            double gamma = drop.EquationOfState.IsClean ? 1 : drop.InitialConcentration?.Invoke(point) ?? 1;
            Require.NotNegative(gamma, "The initial Γ");
            return gamma;
        }

        /// <summary>Panels on which the angle is smooth enough for a first solve.</summary>
        public Panel[] Panels(bool isHalf, Element element)
        {
            Panel[] panels = [.. Enumerable.Repeat(new Panel(Length / 4), isHalf ? 2 : 4)];
            for (int before = 0; before < panels.Length && panels.Length < MostPieces;)
            {
                Profile angle = Profile.Of(panels, element.Knots, Angle);
                before = panels.Length;
                panels = [.. panels.SelectMany((panel, k) => angle.Tail(k) > 1e-3 ? panel.Halves() : [panel])];
            }

            return panels;
        }

        public bool IsImageOf(GivenShape other, double middle, double slack) =>
            (drop.R, drop.Q, drop.Lambda, drop.Pe, drop.EquationOfState)
                == (other.drop.R, other.drop.Q, other.drop.Lambda, other.drop.Pe, other.drop.EquationOfState)
            && Math.Abs(Centre + other.Centre - 2 * middle) <= slack
            && Math.Abs(Length - other.Length) <= slack
            && Enumerable
                .Range(0, 37)
                .Select(i => Length * (i + 0.3) / 37)
                .All(at =>
                    Math.Abs(Angle(at) + other.Angle(Length - at) - Math.PI)
                        + Math.Abs(Concentration(at) - other.Concentration(Length - at))
                    <= 1e-9
                );

        private Vec3 Point(double polarAngle)
        {
            Vec3 point = drop.Shape.Map(turn * Vec3.OnSphere(polarAngle, 0));
            Require.That(point.IsFinite, "A point of the initial shape", point, "finite");
            return drop.Radius * (turn.Transpose * point);
        }

        private double PlaceAt(double length) =>
            length > 0
            && Brent.TryFindRoot(
                place => distance.At(place) - length,
                0,
                distance.Panels.Length,
                1e-14 * (1 + Length),
                200,
                out double root
            )
                ? root
            : length < Length / 2 ? 0
            : distance.Panels.Length;
    }
}
