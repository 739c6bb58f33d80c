"""Aquifer properties from pumping tests, by the methods of Kruseman and de Ridder's chapter 3. Metres and days."""
