namespace Ehd.Engine;

/// <summary>
/// Carries drops in time over to other panels, and keeps their Γ at or above 0. Totals stay as they are.
/// </summary>
internal static class Transfer
{
    /// <summary>The drops on new panels of an order, closed, with Γ and q at the nodes.</summary>
    public static MeridianForm To(Problem problem, MeridianForm form, Panel[][] panels, int order)
    {
        Element element = Element.Of(order);
        Meridian Moved(Meridian arc, int i) =>
            arc with
            {
                Angle = arc.Angle.Resampled(panels[i], element.Knots),
                Concentration = Resampled(arc, problem.Drops[arc.Source].EquationOfState, panels[i], element.Nodes),
                LogConcentration = null,
                Stretching = MeshMotion.On(arc, panels[i]),
                Charge = arc.Charge.Resampled(panels[i], element.Nodes),
            };
        Curve old = form.MakeCurve(form.MakeMesh());
        return WithTotals(problem, new MeridianForm([.. form.Arcs.Select(Moved)], form.Mirror), Totals(form, old));
    }

    /// <summary>The drops closed, and with no Γ below 0.</summary>
    public static MeridianForm Mended(Problem problem, MeridianForm form) =>
        WithTotals(problem, form, Totals(form, form.MakeCurve(form.MakeMesh())));

    /// <summary>The drops closed and with no Γ below 0, and with each arc's surfactant and charge set.</summary>
    public static MeridianForm WithTotals(Problem problem, MeridianForm form, (double Mass, double Charge)[] totals)
    {
        Mesh mesh = form.MakeMesh();
        Curve curve = form.MakeCurve(mesh);
        double[] shares = curve.Shares();
        Meridian Mended(Meridian arc, int i)
        {
            double[] areas = ((Tracked)mesh.PartOf(i, shares) * curve.Area[i]).Values;
            EquationOfState law = problem.Drops[arc.Source].EquationOfState;
            bool isOdd = arc.IsHalf && form.Mirror!.Parity < 0;
            double lack = isOdd ? 0 : (totals[i].Charge - Vectors.Dot(areas, arc.Charge.Values)) / curve.Area[i];
            return arc with
            {
                Angle = new(arc.Panels, arc.Angle.Nodes, mesh.PartOf(i, curve.Angle.Values)),
                Top = curve.Top[i],
                Concentration = law.IsClean
                    ? arc.Concentration
                    : WithMass(Limited(arc.Concentration, areas), areas, law, totals[i].Mass),
                Charge = arc.Charge.Map(charge => charge + lack),
            };
        }

        return new MeridianForm([.. form.Arcs.Select(Mended)], form.Mirror);
    }

    // Near saturation Γ is flat and the tension singular, so the pressure is interpolated. Elsewhere Γ is, since the
    // ripples of a steep pressure would empty the surface.
    private static Profile Resampled(Meridian arc, EquationOfState law, Panel[] panels, NodeSet nodes)
    {
        const double Crowded = 0.98;
        Profile gamma = arc.Concentration.Resampled(panels, nodes);
        if (law.Coverage == 0)
        {
            return gamma;
        }

        double most = Crowded / law.Coverage;
        double Choose(double direct, double pressure) =>
            law.AtPressure(pressure).Concentration is double crowded && crowded > most ? crowded : Math.Min(direct, most);
        Profile pressures = arc.Concentration.Map(law.Pressure).Resampled(panels, nodes);
        return new(panels, nodes, [.. gamma.Values.Zip(pressures.Values, Choose)]);
    }

    private static (double Mass, double Charge)[] Totals(MeridianForm form, Curve curve)
    {
        double[] Total(Func<Meridian, Profile> field)
        {
            NodeSet nodes = curve.Mesh.Element.Nodes;
            double[] values = form.All(arc =>
                field(arc).Nodes == nodes ? field(arc) : field(arc).Resampled(arc.Panels, nodes)
            );
            return (curve.Area * curve.Mean(values)).Values;
        }

        return [.. Total(arc => arc.Concentration).Zip(Total(arc => arc.Charge))];
    }

    // Zhang and Shu's limiter draws a panel's values toward their mean, which keeps its mass and the order of accuracy.
    private static Profile Limited(Profile gamma, double[] areas)
    {
        double[] values = [.. gamma.Values];
        for (int k = 0, n = gamma.Nodes.Count; k < gamma.Panels.Length; k++)
        {
            double least = values[(k * n)..((k + 1) * n)].Min(),
                mean = Vectors.Dot(gamma.On(k), areas.Block(k, n)) / areas[(k * n)..((k + 1) * n)].Sum();
            for (int i = k * n; i < (k + 1) * n && least < 0; i++)
            {
                values[i] = mean > 0 ? mean * (values[i] - least) / (mean - least) : 0;
            }
        }

        return new(gamma.Panels, gamma.Nodes, values);
    }

    // The change is in proportion to Γ and to the room that is left, so that it empties and saturates no point. A large
    // one is made in parts.
    private static Profile WithMass(Profile gamma, double[] areas, EquationOfState law, double mass)
    {
        const double LargestFactor = 0.3;
        double Room(double value) => value * law.Vacancy(value);
        for (int part = 0; ; part++)
        {
            double room = Vectors.Dot(areas, gamma.Map(Room).Values),
                wanted = room > 0 ? (mass - Vectors.Dot(areas, gamma.Values)) / room : 0,
                factor = part < 100 ? Math.Clamp(wanted, -LargestFactor, LargestFactor) : wanted;
            gamma = gamma.Map(value => value + factor * Room(value));
            if (factor.Equals(wanted))
            {
                return gamma;
            }
        }
    }
}
