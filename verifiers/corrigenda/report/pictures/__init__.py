"""What the pictures show, computed in floats. A picture is an illustration: no verdict rests on it."""
