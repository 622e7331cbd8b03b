// Package plot draws the line charts of learning curves and trade-offs.
package plot

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"dragoman/internal/atomicfile"
)

// A Line is one named curve. X and Y have the same length.
type Line struct {
	Name string
	X, Y []float64
}

// A Chart is one pair of axes.
type Chart struct {
	Title, XLabel, YLabel string
	LogX                  bool // ticks at powers of two; every X must be positive
	LegendTop             bool // for falling curves; the legend is otherwise at the bottom right
	Lines                 []Line
}

const chartWidth, chartHeight = 15 * vg.Centimeter, 11 * vg.Centimeter

// palette is that of Okabe and Ito, which colour-blind readers can tell apart, without its yellow.
var palette = []color.RGBA{{0, 0, 0, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {0, 158, 115, 255},
	{0, 114, 178, 255}, {213, 94, 0, 255}, {204, 121, 167, 255}}

// CheckName tells whether Save can write a file of this name, so that a command
// can refuse it before long work.
func CheckName(path string) error {
	if ext := strings.ToLower(filepath.Ext(path)); ext != ".svg" && ext != ".png" {
		return fmt.Errorf("%s: the name of a plot must end in .svg or .png", path)
	}
	return nil
}

// Save draws the charts, two to a row, as SVG or PNG according to the name.
func Save(path string, charts ...Chart) error {
	if err := CheckName(path); err != nil {
		return err
	}
	if len(charts) == 0 {
		return fmt.Errorf("%s: nothing to draw", path)
	}
	tiles := draw.Tiles{Cols: min(len(charts), 2), Rows: (len(charts) + 1) / 2,
		PadX: 12, PadY: 12, PadTop: 6, PadBottom: 6, PadLeft: 6, PadRight: 12}
	width, height := chartWidth*vg.Length(tiles.Cols), chartHeight*vg.Length(tiles.Rows)
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if strings.EqualFold(filepath.Ext(path), ".png") {
		canvas = vgimg.PngCanvas{Canvas: vgimg.New(width, height)}
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	for i, chart := range charts {
		p, err := chart.layOut()
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		p.Draw(tiles.At(page, i%2, i/2))
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}

func (c Chart) layOut() (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = c.Title, c.XLabel, c.YLabel
	p.Legend.Top, p.Legend.TextStyle.Font.Size = c.LegendTop, 9
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{230}, color.Gray{230}
	p.Add(grid)
	for i, line := range c.Lines {
		if len(line.X) != len(line.Y) {
			return nil, fmt.Errorf("the curve %q has %d x and %d y values", line.Name, len(line.X), len(line.Y))
		}
		points := make(plotter.XYs, len(line.X))
		for j, x := range line.X {
			if c.LogX && x <= 0 {
				return nil, fmt.Errorf("the curve %q has x = %g on a logarithmic axis", line.Name, x)
			}
			points[j] = plotter.XY{X: x, Y: line.Y[j]}
		}
		curve, err := plotter.NewLine(points)
		if err != nil {
			return nil, fmt.Errorf("the curve %q: %w", line.Name, err)
		}
		curve.Color, curve.Width, curve.Dashes = palette[i%len(palette)], 1.3, plotutil.Dashes(i/len(palette))
		p.Add(curve)
		if line.Name != "" {
			p.Legend.Add(line.Name, curve)
		}
	}
	if c.LogX && p.X.Min < p.X.Max {
		p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.TickerFunc(powersOfTwo)
	}
	return p, nil
}

func powersOfTwo(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for x := math.Exp2(math.Ceil(math.Log2(low))); x <= high; x *= 2 {
		ticks = append(ticks, plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'f', -1, 64)})
	}
	return ticks
}
