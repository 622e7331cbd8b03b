package main

func spin()

func main() { spin() }
