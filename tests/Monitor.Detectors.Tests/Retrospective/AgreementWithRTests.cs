using System.Diagnostics;
using System.Globalization;
using Monitor.Detectors.Retrospective;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Retrospective;

public class AgreementWithRTests
{
    private static readonly double[][] Samples =
    [
        Series.Gaussian(1, (300, 1)),
        Series.Gaussian(2, (140, 1), (117, 1.3)),
        Series.Gaussian(3, (100, 1), (120, 2), (130, 1)),
        Series.Student(4, 5, (90, 1), (90, 3), (90, 1), (131, 2.5)),
        .. Enumerable.Range(5, 8).Select(seed => Series.Gaussian(seed, (100, 1), (60, 1.35), (100, 1))),
    ];

    [Fact]
    public void Mosum_agrees_with_strucchange()
    {
        var answers = AskR(Samples, "t <- sctest(efp(I((x - mean(x))^2) ~ 1, type = 'OLS-MOSUM', h = 0.15)); c(t$statistic, t$p.value)");
        var results = Samples.Select(values => new MosumTest { Calibration = Calibration.Asymptotic, Permutations = 10_000 }.On(values));

        // R's table of p-values reaches from 0.01 to 0.1.
        Assert.Contains(answers, answer => answer[1] is > 0.01 and < 0.1);
        Assert.All(answers.Zip(results), pair =>
        {
            Assert.Equal(pair.First[0], pair.Second.Statistic!.Value, 1e-10);
            Assert.Equal(Math.Clamp(pair.First[1], 0.01, 0.1), Math.Clamp(pair.Second.PValue!.Value, 0.01, 0.1), 0.012);
        });
    }

    [Fact]
    public void Bai_Perron_agrees_with_strucchange()
    {
        var answers = AskR(Samples[..6], "b <- breakpoints(I((x - mean(x))^2) ~ 1); c(summary(b)$RSS['BIC', ], na.omit(b$breakpoints))");

        Assert.Contains(answers, answer => answer.Length >= 8);
        Assert.All(answers.Zip(Samples), pair =>
        {
            var result = new BaiPerron { MaxOrder = 0 }.On(pair.Second);
            Assert.Equal(pair.First, [.. result.Bic, .. result.ChangePoints], (a, b) => Math.Abs(a - b) < 1e-7);
        });
    }

    [Fact]
    public void The_arma_fit_and_Ljung_Box_agree_with_base_R()
    {
        var values = Series.Arma(Series.Gaussian(1, (1000, 1)), 0.6, 0.5);
        var answer = AskR([values], "z <- x - mean(x); c(coef(arima(z, c(1, 0, 1), include.mean = FALSE, method = 'CSS')), Box.test(z^2, 10, 'Ljung')$statistic)")[0];
        var model = new BaiPerron { MaxOrder = 1 }.On(values).Arma!;

        Assert.Equal(answer, [.. model.Autoregressive, .. model.MovingAverage, LjungBox.OnSquares(values)!.Value.Statistic], (a, b) => Math.Abs(a - b) < 1e-3);
    }

    /// <summary>The numbers that <paramref name="expression"/> gives for each series x.</summary>
    private static double[][] AskR(double[][] series, string expression)
    {
        var rscript = OutsideProgram.Require("Rscript");
        using var folder = new ScratchFolder();
        var data = folder.Write("series.txt", string.Concat(series.Select(values => string.Join(' ', values.Select(x => x.ToString("R", CultureInfo.InvariantCulture))) + "\n")));
        var script = folder.Write("script.R", $$"""
            if (!suppressMessages(require(strucchange, quietly = TRUE))) quit(status = 3)
            for (line in readLines(commandArgs(TRUE))) {
              x <- scan(text = line, quiet = TRUE)
              cat(sprintf('%.17g', { {{expression}} }), '\n')
            }
            """);
        using var process = Process.Start(new ProcessStartInfo(rscript, [script, data]) { RedirectStandardOutput = true })!;
        var lines = process.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        process.WaitForExit();
        if (process.ExitCode == 3)
        {
            OutsideProgram.Missing("R's strucchange package is not installed");
        }

        Assert.Equal((0, series.Length), (process.ExitCode, lines.Length));
        return [.. lines.Select(line => line.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture)).ToArray())];
    }
}
