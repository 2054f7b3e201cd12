using CsCheck;
using RiskGrid.Analytics.Books;
using RiskGrid.Analytics.Instruments;
using RiskGrid.Analytics.Instruments.Options;
using RiskGrid.Analytics.Market;
using RiskGrid.Analytics.Repricing;

namespace RiskGrid.Analytics.Tests;

public class RepricingTests
{
    private static readonly FactorId Stock = new("STOCK"), Implied = new("VOL:STOCK"), Rate = new("RATE:USD:1Y"), Fx = new("FX:EUR");

    [Fact]
    public void An_option_is_repriced_as_the_scalar_formula_prices_it() =>
        Gen.Select(Gen.Double[20, 400], Gen.Double[0.002, 5], Gen.Double[0.02, 1.5], Gen.Bool, Gen.Int[1, 600], Gen.Int).Check(100, drawn =>
        {
            var (strike, years, volatility, isCall, count, seed) = drawn;
            var model = new BlackScholes(
                Right: isCall ? OptionRight.Call : OptionRight.Put, Spot: 100, Strike: strike, Years: years, Rate: 0.03, Yield: 0.01, Volatility: volatility);
            double[] Moves(int stream, double size) => [0, .. Simulated.Normal(seed ^ stream, count).Select(z => size * Math.Tanh(z))];
            var moves = new Dictionary<FactorId, double[]> { [Stock] = Moves(1, 0.9), [Implied] = Moves(2, 0.9), [Rate] = Moves(3, 500), [Fx] = Moves(4, 0.2) };
            var pnl = new double[count + 1];
            new OptionRepricer
            {
                Exposures = [],
                Model = model,
                Scale = 1,
                Spot = new(Stock, 100),
                Rates = [new(Rate, 1e-4)],
                Surface = new([new(1, [new(Implied, 1, volatility)])]),
                Fx = Fx
            }
                .Pnl(new ExplicitScenarios(pnl.Length, moves), pnl);

            Assert.Equal(0, pnl[0]);
            for (var t = 1; t < pnl.Length; t++)
            {
                var moved =
                    model with { Spot = 100 * (1 + moves[Stock][t]), Volatility = volatility * (1 + moves[Implied][t]), Rate = 0.03 + (moves[Rate][t] / 1e4) };
                Close.Absolute((moved.Value * (1 + moves[Fx][t])) - model.Value, pnl[t], 1e-12);
            }
        });

    [Theory]
    [InlineData(1000, 1)]
    [InlineData(0, 3)]
    public void Any_payoff_is_one_class_and_is_valued_once_where_there_is_room_for_its_row(int bytes, int valuations)
    {
        var scenarios = new ExplicitScenarios(3, new Dictionary<FactorId, double[]> { [Stock] = [-0.5, 0, 0.25] });
        scenarios.Repriced.MostBytes = bytes;
        var straddle = new Straddle { Exposures = [new(Stock, 0.5)] };
        var unit = new MappedInstrument("STRADDLE", 0, 1, straddle.Exposures) { Nonlinear = straddle };

        foreach (var quantity in new[] { 1, 2, -4 })
            Assert.Equal([0.5 * quantity, 0, 0.25 * quantity], new Holdings([new(unit, quantity)]).Pnl(scenarios));
        Assert.Equal(valuations, straddle.Valuations);
        Assert.InRange(scenarios.Bytes, 0, bytes);
    }

    [Fact]
    public void Threads_that_want_the_same_rows_at_once_make_and_keep_each_once()
    {
        var moves = new Dictionary<FactorId, double[]> { [Stock] = Simulated.Normal(1, 20_000) };
        var scenarios = new ExplicitScenarios(20_000, moves) { Repriced = { MostBytes = long.MaxValue } };
        Straddle[] straddles = [.. Enumerable.Range(0, 200).Select(_ => new Straddle { Exposures = [] })];
        using var start = new Barrier(4);
        void ReadAll()
        {
            using var lease = scenarios.Repriced.Borrow();
            start.SignalAndWait();
            foreach (var (place, straddle) in straddles.Index())
                lease.Of(place, straddle);
        }

        List<Thread> threads = [.. Enumerable.Range(0, start.ParticipantCount).Select(_ => new Thread(ReadAll))];
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
        Assert.All(straddles, straddle => Assert.Equal(1, straddle.Valuations));
        Assert.Equal(straddles.Length * scenarios.Count * sizeof(double), scenarios.Bytes);
    }

    [Fact]
    public void Rows_that_are_released_stay_whole_until_their_last_reader_has_done()
    {
        ExplicitScenarios Keeping(double move) =>
            new(2, new Dictionary<FactorId, double[]> { [Stock] = [move, -move] }) { Repriced = { MostBytes = 1000 } };
        var unit = new MappedInstrument("STRADDLE", 0, 1, []) { Nonlinear = new Straddle { Exposures = [] } };
        var old = Keeping(0.5);
        using (var lease = old.Repriced.Borrow())
        {
            var row = unit.RowIn(lease);
            old.Repriced.Release();
            Assert.Equal([0.25, 0.25], unit.Pnl(Keeping(0.25)));
            Assert.Equal([0.5, 0.5], row.ToArray());
        }

        Assert.Equal(0, old.Bytes);
        Assert.Equal([0.125, 0.125], unit.Pnl(Keeping(0.125)));
        Assert.Equal([0.5, 0.5], unit.Pnl(old));
    }

    [Fact]
    public void Two_instruments_with_one_place_never_share_a_row()
    {
        var scenarios = new ExplicitScenarios(1, new Dictionary<FactorId, double[]> { [Stock] = [-0.5] }) { Repriced = { MostBytes = 1000 } };
        var straddle = new MappedInstrument("STRADDLE", 0, 1, []) { Nonlinear = new Straddle { Exposures = [] } };
        var curved = straddle with { Nonlinear = new DeltaGammaRepricer { Exposures = [], Factor = Stock, Gamma = 2 } };

        Assert.Equal([0.5, 0.25, 0.5], new[] { straddle, curved, straddle }.SelectMany(unit => unit.Pnl(scenarios)));
    }

    private sealed class Straddle : Repricer
    {
        public int Valuations { get; private set; }

        public override void Pnl(Scenarios scenarios, Span<double> pnl)
        {
            Valuations++;
            System.Numerics.Tensors.TensorPrimitives.Abs(scenarios.Changes(Stock).Span, pnl);
        }
    }
}
