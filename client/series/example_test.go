package series_test

import (
	"context"
	"fmt"
	"log"

	"github.com/muster/muster/client"
	"github.com/muster/muster/client/series"
	"github.com/muster/muster/problem"
)

// clinics returns three villages, and three sites for a clinic with their distances to each village.
func clinics() *problem.Instance {
	return &problem.Instance{
		Tasks: []problem.Task{{Name: "Ash"}, {Name: "Birch"}, {Name: "Cedar"}},
		Performers: []problem.Performer{
			{Name: "west", Tasks: []int{0, 1, 2}, Distances: []float64{1, 2, 9}},
			{Name: "centre", Tasks: []int{0, 1, 2}, Distances: []float64{5, 4, 5}},
			{Name: "east", Tasks: []int{0, 1, 2}, Distances: []float64{9, 8, 1}},
		},
	}
}

// Which two sites keep the longest journey shortest?
func ExampleSolve() {
	c, stop := series.StartCluster() // a coordinator and a worker, as in the example of package client
	defer stop()

	in := clinics()
	in.LeastRadius, in.MaxTeam = true, new(2)
	result, err := series.Solve(context.Background(), c, in, series.Options{Job: client.Options{Name: "clinics"}})
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(result.Status, *result.Objective, result.Performers())
	// Output: optimal 2 [west east]
}

// How does the longest journey shrink with each further site?
func ExampleCurve() {
	c, stop := series.StartCluster() // a coordinator and a worker, as in the example of package client
	defer stop()

	in := clinics()
	in.LeastRadius, in.MaxTeam = true, new(2)
	curve, err := series.Curve(context.Background(), c, in, series.Options{Job: client.Options{Name: "clinics"}})
	if err != nil {
		log.Panic(err)
	}
	for _, point := range curve.Points {
		fmt.Println(point.Size, *point.Objective, point.Performers)
	}
	// Output:
	// 1 5 [centre]
	// 2 2 [west east]
}
