using Monitor.Host.Files.Layout;

namespace Monitor.Host.Tests.Files;

public class LayoutTests
{
    private const string Flow = "flow=1.5@2024-01-13, flow=-2.25@2024-01-14";

    [Theory]
    [InlineData("date,flow\n2024-01-13,1.5\n2024-01-14,-2.25")]
    [InlineData("date,flow\r2024-01-13,1.5\r2024-01-14,-2.25\r")]
    [InlineData("date;flow\r\n13.01.2024;1,5\r\n14.01.2024;-2,25\r\n")]
    [InlineData("date\tflow\n2024-01-13\t1,5\n2024-01-14\t-2,25\n")]
    [InlineData("date,flow\n2024-01-13,\"1,5\"\n2024-01-14,\"-2,25\"\n")]
    [InlineData("sep=;\ndate;flow\n2024-01-13;1.5\n2024-01-14;-2.25\n")]
    [InlineData("date         flow\n2024-01-13    1.5\n2024-01-14  -2.25\n")]
    [InlineData("# date flow\n2024-01-13 1.5\n2024-01-14 -2.25\n")]
    [InlineData("# made by a logger, model 7\n# date,flow\n2024-01-13,1.5\n# restart\n2024-01-14,-2.25\n")]
    [InlineData("    date    | flow\n------------+------\n 2024-01-13 |  1.5\n 2024-01-14 | -2.25\n(2 rows)\n")]
    [InlineData("| date | flow |\n|---|---|\n| 2024-01-13 | 1.5 |\n| 2024-01-14 | -2.25 |\n")]
    [InlineData("Flow report, north site\nPrinted,2024-02-01\n\ndate,flow\n2024-01-13,1.5\n2024-01-14,-2.25\n")]
    [InlineData("Flow report,,\n,,\ndate,flow,\n2024-01-13,1.5,\n,,\n2024-01-14,-2.25,\nTotal,-0.75,\n")]
    [InlineData("2024-02-01,7\ndate,flow\n2024-01-13,1.5\n2024-01-14,-2.25\n")]
    [InlineData("date,flow\nUTC,l/s\n2024-01-13,1.5\n2024-01-14,-2.25\n")]
    [InlineData(",flow\n2024-01-13,1.5\n2024-01-14,-2.25\n")]
    [InlineData("# gauge 7\n# at 12 m 1990\n# at 14 m 1995\n# at 15 m 1999\n# date flow\n2024-01-13 1.5\n2024-01-14 -2.25\n")]
    [InlineData("date,flow\n2024-01-14,-2.25\n2024-01-13,1.5\n")]
    [InlineData("date,flow\n2024-01-13,1.5\ndate,flow\n2024-01-14,-2.25\n")]
    [InlineData("date,note,flow\n2024-01-13,2\" pipe,1.5\n2024-01-14,\"a, b\nc\",-2.25\n")]
    [InlineData("date,series,value\n2024-01-13,flow,1.5\n2024-01-14,flow,-2.25\n")]
    [InlineData("flow,2024-01-13,1.5\nflow,2024-01-14,-2.25\n")]
    [InlineData("{\"date\":\"2024-01-13\",\"flow\":1.5}\n{\"flow\":\"-2.25\",\"date\":\"2024-01-14\"}\n")]
    [InlineData("[{\"date\":\"2024-01-13\",\"flow\":1.5},{\"date\":\"2024-01-14\",\"flow\":-2.25}]")]
    [InlineData("[\n  {\n    \"date\": \"2024-01-13\",\n    \"flow\": 1.5\n  },\n  {\n    \"date\": \"2024-01-14\",\n    \"flow\": -2.25\n  }\n]\n")]
    [InlineData("{\"time\":{\"$date\":\"2024-01-13T00:00:00Z\"},\"flow\":1.5}\n{\"time\":{\"$date\":\"2024-01-14T00:00:00Z\"},\"flow\":-2.25}\n")]
    public void Each_form_of_a_table_gives_the_same_readings(string text) => Assert.Equal(Flow, FileRead.Of(text).Text);

    [Theory]
    [InlineData("1.5\n-2\n", "column 1=1.5, column 1=-2")]
    [InlineData("flow\n1,5\n2,25\n", "flow=1.5, flow=2.25")]
    [InlineData("1,5\n2,05\n7,1\n", "column 1=1.5, column 1=2.05, column 1=7.1")]
    [InlineData("Pump log\nflow\n1 234,5\n987,5\n", "flow=1234.5, flow=987.5")]
    [InlineData("a,b\n1,5\n7,25\n", "a=1, b=5, a=7, b=25")]
    [InlineData("1,5\n2,25\n3,7\n", "column 2=5, column 2=25, column 2=7")]
    [InlineData("1.5 2.5\n0.5 4.5\n", "column 1=1.5, column 2=2.5, column 1=0.5, column 2=4.5")]
    [InlineData(",0\n0,1.5\n1,2.5\n2,0.5\n", "0=1.5, 0=2.5, 0=0.5")]
    [InlineData("0,1\n1.5,2.5\n0.5,4.5\n", "0=1.5, 1=2.5, 0=0.5, 1=4.5")]
    [InlineData("\"x\"\n\"1\" 1.5\n\"2\" 2.5\n\"3\" 0.5\n", "column 2=1.5, column 2=2.5, column 2=0.5")]
    [InlineData("[1.5, null, -2]", "column 1=1.5, column 1=-2")]
    [InlineData("[\n  1.5,\n  -2\n]\n", "column 1=1.5, column 1=-2")]
    [InlineData("Date\t2021/01/04\t2021/01/04\nVolts\tAmps\tWatts\tComment\n1.5\t2.5\t3.5\n", "Volts=1.5, Amps=2.5, Watts=3.5")]
    [InlineData("\"a\" \"b\"\n\"1\" 1.5 4.5\n\"2\" 2.5 5.5\n\"3\" 0.5 6.5\n", "a=1.5, b=4.5, a=2.5, b=5.5, a=0.5, b=6.5")]
    [InlineData("no,flow\n1,1.5\n2,2.5\n3,0.5\nTotal,4.5\n", "flow=1.5, flow=2.5, flow=0.5")]
    [InlineData("series,value\nPump 1,5\nPump 2,7\n", "Pump 1=5, Pump 2=7")]
    [InlineData("Rate,100\nseries,value\na,1.5\na,2.5\n", "a=1.5, a=2.5")]
    [InlineData("series,value\n#1,1.5\nNA,2.5\n17,3.5\n", "#1=1.5, NA=2.5, 17=3.5")]
    [InlineData("series,value\nns=2;s=Flow,1.5\nns=2;s=Temp,2.5\n", "ns=2;s=Flow=1.5, ns=2;s=Temp=2.5")]
    [InlineData("series,value\nPump 1,1.5\nPump\u00a01,２．５\n", "Pump 1=1.5, Pump 1=2.5")]
    public void A_table_without_times_is_read_as_it_comes(string text, string expected) => Assert.Equal(expected, FileRead.Of(text).Text);

    [Theory]
    [InlineData("Date,Open,Close,Adj Close\n2024-01-13,1,2,3\n", "Adj Close=3@2024-01-13")]
    [InlineData("date,symbol,open,close\n2024-01-13,3M,1,2\n2024-01-13,7203,3,4\n", "3M=2@2024-01-13, 7203=4@2024-01-13")]
    [InlineData("Date,Symbol,Series,High,Last,Close\n2024-01-13,A,EQ,9,1,2\n2024-01-13,B,EQ,9,3,4\n", "A.EQ=2@2024-01-13, B.EQ=4@2024-01-13")]
    [InlineData("Zeit;Last;Druck\n2024-01-13;1;2\n", "Last=1@2024-01-13, Druck=2@2024-01-13")]
    [InlineData("time,sensor,reading\n2024-01-13,1,5.5\n2024-01-13,2,6.5\n2024-01-14,1,7.5\n2024-01-14,2,8.5\n", "1=5.5@2024-01-13, 2=6.5@2024-01-13, 1=7.5@2024-01-14, 2=8.5@2024-01-14")]
    [InlineData("Price,Close,Close,High,High\nTicker,A,B,A,B\nDate,,,,\n2024-01-13,1,2,3,4\n", "Close A=1@2024-01-13, Close B=2@2024-01-13")]
    [InlineData("Index,X.High,X.Close,X.Adjusted\n2024-01-13,1,2,3\n", "X.Adjusted=3@2024-01-13")]
    [InlineData("time,Valve.Close,flow\n2024-01-13,1,2\n", "Valve.Close=1@2024-01-13, flow=2@2024-01-13")]
    [InlineData("<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>\nX.US,5,20240113,093000,1.5\nX.US,5,20240113,093500,2.5\n", "X.US=1.5@2024-01-13 09:30:00, X.US=2.5@2024-01-13 09:35:00")]
    [InlineData("Date,1 Mo,10 Yr\n01/13/2024,5.5,4.1\n", "1 Mo=5.5@2024-01-13, 10 Yr=4.1@2024-01-13")]
    [InlineData("Factors, monthly\n\n,Mkt,SMB\n192607, 2.96, -2.3\n192608, 2.64, -1.4\n", "Mkt=2.96@1926-07-01, SMB=-2.3@1926-07-01, Mkt=2.64@1926-08-01, SMB=-1.4@1926-08-01")]
    [InlineData("[[1705104000000,\"1.5\"],[1705190400000,\"2.5\"]]", "column 2=1.5@2024-01-13, column 2=2.5@2024-01-14")]
    [InlineData(",P1,,P2,\ntime,flow,temp,flow,temp\n2024-01-13,1,2,3,4\n", "P1 flow=1@2024-01-13, P1 temp=2@2024-01-13, P2 flow=3@2024-01-13, P2 temp=4@2024-01-13")]
    [InlineData("time,flow,flow\n2024-01-13,1,2\n", "flow=1@2024-01-13, flow (column 3)=2@2024-01-13")]
    [InlineData("time,flow,time,temp\n2024-01-13,1,2024-01-15,2\n2024-01-14,3,,\n", "flow=1@2024-01-13, temp=2@2024-01-15, flow=3@2024-01-14")]
    [InlineData("time,device,flow,temp\n2024-01-13,p1,1,2\n", "p1.flow=1@2024-01-13, p1.temp=2@2024-01-13")]
    [InlineData("date,land,gdp\n2024-01-13,DE,1\n2024-01-13,FR,2\n2024-01-14,DE,3\n2024-01-14,FR,4\n", "DE=1@2024-01-13, FR=2@2024-01-13, DE=3@2024-01-14, FR=4@2024-01-14")]
    [InlineData("DateTime,TagName,Value,Quality\n2024-01-13,FI1,1.5,Good\n2024-01-14,FI1,0,Bad\n", "FI1=1.5@2024-01-13")]
    [InlineData("entity_id,state,last_changed\nsensor.t,21.5,2024-01-13T00:00:00.000Z\nsensor.t,unavailable,2024-01-14T00:00:00.000Z\n", "sensor.t=21.5@2024-01-13")]
    [InlineData("\"TOA5\",\"site\",\"CR1000\",\"77\"\n\"TIMESTAMP\",\"RECORD\",\"T\"\n\"TS\",\"RN\",\"C\"\n\"\",\"\",\"Avg\"\n2024-01-13,0,1.5\n2024-01-14,1,2.5\n2024-01-15,2,NAN\n", "T=1.5@2024-01-13, T=2.5@2024-01-14")]
    [InlineData(
        "#group,false,false,true,false,false,true,true\n#datatype,string,long,dateTime,dateTime,double,string,string\n,result,table,_start,_time,_value,_field,_measurement\n,,0,2024-01-01T00:00:00Z,2024-01-13T00:00:00Z,1.5,flow,pump\n",
        "flow.pump=1.5@2024-01-13")]
    [InlineData("pump,unit=p1 flow=1.5,on=true 1705104000000000000\n", "pump.p1.flow=1.5@2024-01-13")]
    public void The_exports_of_common_sources_need_no_flags(string text, string expected) => Assert.Equal(expected, FileRead.Of(text).Text);

    [Theory]
    [InlineData("7,5\n2,25\n4,1\n", "--separator comma")]
    [InlineData("date,flow\n2024-01-13,1,5\n2024-01-14,2,25\n", "line 1: the header has 2 cells, but line 2 has more")]
    [InlineData("date,a,b\n2024-01-13,1,2\n2024-01-14,1,2\ndate,b,a\n2024-01-15,2,1\n", "line 4: another header begins here")]
    [InlineData("Pressure, bar\n7,5\n2,25\n", "--separator none")]
    [InlineData("date,flow\n", "no rows of data")]
    [InlineData("a,b\nx,y\n", "no numbers were found")]
    [InlineData("time,flow\nmorning,1.5\nnoon,2.5\n", "--time none")]
    [InlineData("land,2001,2002,2003,2004,2005,2006,2007,2008,2009,2010,2011\nDE,1.5,2,3,4,5,6,7,8,9,1,2\nFR,1.5,2,3,4,5,6,7,8,9,1,2\n", "one row for each time")]
    [InlineData("Land,2001,2002,2003,2004,2005,2006,2007,2008,2009,2010,2011\nDE,1,2,3,4,5,6,7,8,9,1,2\n", "one row for each time")]
    [InlineData("{\"data\":[{\"v\":1}]}", "--value 'data[].value'")]
    public void What_cannot_be_told_is_refused_with_its_cause(string text, string cause) => Assert.Contains(cause, FileRead.Refusal(text));

    [Fact]
    public void Each_cause_of_skipping_has_its_count_and_first_line()
    {
        var read = FileRead.Of("Title\ndate,flow,note\n2024-01-13,1.5,\"two\nlines\"\n\n2024-01-14,n/a,\n2024-01-15,oops,\nsoon,2,\n2024-01-16,1,5,x\n2024-01-17,inf,\n2024-01-18,,\n2024-01-19,2.5,fine\n2024-01-20,3\n\n");

        Assert.Equal([1.5, 2.5], read.Values);
        Assert.Equal(
            [
                "1 line above the data, on line 1: 'Title'",
                "1 empty row, on line 5",
                "2 missing values, first on line 6: 'n/a' in 'flow'",
                "1 unreadable entry, on line 7: 'oops' in 'flow'",
                "1 row without a usable time, on line 8: 'soon' in 'date'",
                "1 row with too many cells, on line 9: '2024-01-16,1,5,x'",
                "1 value that is not finite, on line 10: 'inf' in 'flow'",
                "1 row with too few cells, on line 13: '2024-01-20,3'",
            ],
            read.Skipped);
    }

    [Theory]
    [InlineData("date,where,flow\n2024-01-13,north,1\n2024-01-14,south,90\n2024-01-15,north,2\n", "--series 'where'")]
    [InlineData("at,flow\n2024-01-13:,1.5\n", "as they come")]
    [InlineData("a;b\n98.707;2,5\n", "read as thousands. If that is wrong, give --decimal point")]
    [InlineData("date,store,sales\n2024-01-13,1,5.5\n2024-01-13,2,9.5\n2024-01-14,1,6.5\n2024-01-14,2,8.5\n", "--series")]
    [InlineData("date,flow\n2024-01-13,1\n2024-01-14,-9999\n", "--missing-values=-9999")]
    [InlineData("time,flow\n0,1.5\n1,2.5\n", "--time-unit")]
    public void A_choice_that_could_be_wrong_gets_a_warning(string text, string flag) => Assert.Contains(flag, Assert.Single(FileRead.Of(text).Findings.Warnings));

    [Fact]
    public void Flags_overrule_what_would_be_found()
    {
        const string Text = "x,1,2\nid,time,flow\n7,30,1.5\n8,45,2.5\n";

        Assert.Equal("7=30, 8=45", FileRead.Of(Text, new ReadOptions { HeaderLine = 2, ValueColumns = ["TIME"], SeriesColumns = ["1"] }).Text);
        Assert.Contains("has no column 'flw'. Its 3 columns are 'id', 'time', 'flow'", FileRead.Refusal(Text, new ReadOptions { ValueColumns = ["flw"] }));
        Assert.Equal("column 1=7.5, column 1=2.25", FileRead.Of("7,5\n2,25\n", new ReadOptions { Separator = '\t' }).Text);
    }

    [Fact]
    public void A_column_that_begins_after_the_first_rows_is_read() =>
        Assert.EndsWith("a=1.5, b=2.5", FileRead.Of("a,b\n" + FileRead.Lines(3000, _ => $"1.5,") + "1.5,2.5\n").Text);

    [Fact]
    public void A_path_reaches_into_lists_in_JSON() => Assert.Equal(
        "a=1.5@2024-01-13",
        FileRead.Of("{\"id\":\"a\",\"data\":[[1705104000,1.5]]}", new ReadOptions { ValueColumns = ["data[][1]"], TimeColumns = ["data[][0]"], SeriesColumns = ["id"] }).Text);
}
