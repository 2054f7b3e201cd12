using RiskGrid.Analytics.Numerics;

namespace RiskGrid.Analytics.Tests;

public class ScratchTests
{
    [Fact]
    public void An_array_is_lent_again_only_after_its_scope_and_then_as_zeros()
    {
        using var outer = Scratch.Open();
        double[] kept = Scratch.Zeros(7), lent;
        using (Scratch.Open())
            Array.Fill(lent = Scratch.Zeros(7), 1);

        var again = Scratch.Zeros(7);
        Assert.Same(lent, again);
        Assert.Equal(new double[7], again);
        Assert.Distinct<object>([kept, again, Scratch.Zeros(7)], ReferenceEqualityComparer.Instance);
    }

    [Fact]
    public void Outside_a_scope_every_array_is_new()
    {
        double[] lent;
        using (Scratch.Open())
            lent = Scratch.Zeros(7);
        Assert.NotSame(lent, Scratch.Zeros(7));
    }
}
